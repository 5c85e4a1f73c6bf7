//! Floats as text.

use super::float::one_number;
use super::{Primitive, run, unsettled};
use crate::oracle::machine::Flow;
use crate::spec::Kind;

/// More digits than this tell no two doubles apart.
const MOST_DIGITS: usize = 17;

pub(super) const PRIMITIVES: &[Primitive] = &[Primitive {
    name: "text.float",
    summary: "A float in decimal: the shortest text that reads back, unless a precision is given.",
    parameters: &[
        ("significant", "This many significant digits, as C's `%g` writes them."),
        ("decimals", "This many digits after the point, as C's `%f` writes them."),
        ("whole_suffix", "What is added to a text that looks like an int, such as `.0`."),
        ("infinity", "The word for infinity. Without it, that text is open."),
        (
            "nan",
            "The word for NaN, which has a minus sign where x86 gives it one. Without it, that text is open.",
        ),
    ],
    gives: &[Kind::String],
    build: |with| {
        let precision = |name| match with.optional(name)? {
            Some(digits) if digits > MOST_DIGITS => {
                Err(with.wrong(name, &format!("it is at most {MOST_DIGITS}")))
            }
            digits => Ok(digits),
        };
        let format = Format {
            significant: precision("significant")?,
            decimals: precision("decimals")?,
            whole_suffix: with.get("whole_suffix")?,
            infinity: with.optional("infinity")?,
            nan: with.optional("nan")?,
        };
        run(move |machine, call| {
            let text = format.write(one_number(machine, call)?)?;
            machine.new_string(text)
        })
    },
}];

struct Format {
    significant: Option<usize>,
    decimals: Option<usize>,
    whole_suffix: String,
    infinity: Option<String>,
    nan: Option<String>,
}

impl Format {
    fn write(&self, value: f64) -> Flow<String> {
        if !value.is_finite() {
            let (word, what) = if value.is_nan() {
                (&self.nan, "the text of NaN")
            } else {
                (&self.infinity, "the text of infinity")
            };
            let word = word.as_ref().ok_or_else(|| unsettled(what))?;
            return Ok(format!("{}{word}", if value.is_sign_negative() { "-" } else { "" }));
        }
        let text = match (self.significant, self.decimals) {
            (Some(digits), _) => general(value, digits.max(1)),
            (None, Some(decimals)) => format!("{value:.decimals$}"),
            (None, None) => value.to_string(),
        };
        Ok(if text.contains(['.', 'e']) { text } else { text + &self.whole_suffix })
    }
}

/// C's `%.*g`.
fn general(value: f64, digits: usize) -> String {
    let trimmed = |text: &str| {
        (if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { text })
            .to_owned()
    };
    let scientific = format!("{value:.0$e}", digits - 1);
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
    match exponent.parse::<isize>().unwrap_or(0) {
        exponent if exponent < -4 || exponent >= digits.cast_signed() => {
            format!("{}e{exponent:+03}", trimmed(mantissa))
        }
        exponent => trimmed(&format!("{value:.0$}", (digits - 1).saturating_add_signed(-exponent))),
    }
}

#[cfg(test)]
mod tests {
    use super::general;

    #[test]
    fn significant_digits_are_written_as_c_writes_them() {
        let expected = [
            (0.1 + 0.2, "0.3"),
            (2.0, "2"),
            (-0.0, "-0"),
            (1e15, "1e+15"),
            (1e-5, "1e-05"),
            (1e-4, "0.0001"),
            (1.5e300, "1.5e+300"),
        ];
        for (value, text) in expected {
            assert_eq!(general(value, 15), text);
        }
    }
}
