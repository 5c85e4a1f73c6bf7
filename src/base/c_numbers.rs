//! Numbers in text, as C's library reads them.

pub(crate) fn is_c_blank(character: char) -> bool {
    character.is_ascii_whitespace() || character == '\x0b'
}

pub(crate) fn without_hex_prefix(text: &str) -> Option<&str> {
    text.strip_prefix("0x").or_else(|| text.strip_prefix("0X"))
}

/// Whether the text starts with a minus sign, and what follows any sign.
fn split_sign(text: &str) -> (bool, &str) {
    (text.starts_with('-'), text.strip_prefix(['-', '+']).unwrap_or(text))
}

fn split_digits(text: &str, base: u32) -> (&str, &str) {
    text.split_at(text.find(|c: char| !c.is_digit(base)).unwrap_or(text.len()))
}

/// The low 64 bits of a string that is all hex digits.
pub(crate) fn hex_digits(digits: &str) -> Option<i64> {
    digits.chars().try_fold(0, |int: i64, digit| Some((int << 4) | i64::from(digit.to_digit(16)?)))
}

pub(crate) fn strtol(text: &str) -> Option<i64> {
    leading_int(text.trim_start_matches(is_c_blank)).map(|(int, _)| int)
}

/// A signed decimal that stops at the ends of 64 bits, and the text after it.
fn leading_int(text: &str) -> Option<(i64, &str)> {
    let (negative, unsigned) = split_sign(text);
    let (digits, rest) = split_digits(unsigned, 10);
    let limit = if negative { i64::MIN } else { i64::MAX };
    (!digits.is_empty()).then(|| (text[..text.len() - rest.len()].parse().unwrap_or(limit), rest))
}

/// The float at the start of `text`, and the text after it.
pub(crate) fn strtod(text: &str) -> Option<(f64, &str)> {
    let (negative, unsigned) = split_sign(text.trim_start_matches(is_c_blank));
    let named = [("infinity", f64::INFINITY), ("inf", f64::INFINITY), ("nan", f64::NAN)]
        .into_iter()
        .find_map(|(name, float)| {
            unsigned
                .split_at_checked(name.len())
                .filter(|(start, _)| start.eq_ignore_ascii_case(name))
                .map(|(_, rest)| (float, rest))
        });
    let decimal = || {
        let (.., rest) = split_float(unsigned, 10, ['e', 'E'])?;
        Some((unsigned[..unsigned.len() - rest.len()].parse().ok()?, rest))
    };
    let (float, rest) =
        named.or_else(|| without_hex_prefix(unsigned).and_then(hex_float)).or_else(decimal)?;
    Some((float.copysign(if negative { -1.0 } else { 1.0 }), rest))
}

/// The digits before and after the point, the exponent, and the text after them.
fn split_float(
    text: &str,
    base: u32,
    exponent_marks: [char; 2],
) -> Option<(&str, &str, i64, &str)> {
    let (whole, rest) = split_digits(text, base);
    let (fraction, rest) =
        rest.strip_prefix('.').map_or(("", rest), |rest| split_digits(rest, base));
    let (exponent, rest) =
        rest.strip_prefix(exponent_marks).and_then(leading_int).unwrap_or((0, rest));
    (whole.len() + fraction.len() > 0).then_some((whole, fraction, exponent, rest))
}

fn hex_float(text: &str) -> Option<(f64, &str)> {
    let (whole, fraction, mut exponent, rest) = split_float(text, 16, ['p', 'P'])?;
    exponent = exponent.saturating_sub(4 * fraction.len() as i64);
    let mut mantissa = 0_u128;
    for digit in whole.chars().chain(fraction.chars()).filter_map(|digit| digit.to_digit(16)) {
        if mantissa.leading_zeros() >= 4 {
            mantissa = (mantissa << 4) | u128::from(digit);
        } else {
            // All that a dropped digit can do is to break a tie in rounding.
            mantissa |= u128::from(digit != 0);
            exponent = exponent.saturating_add(4);
        }
    }
    // In two steps, since one power of two may be out of range where the product is not.
    let exponent = exponent.clamp(-2000, 2000) as i32;
    Some((mantissa as f64 * 2_f64.powi(exponent / 2) * 2_f64.powi(exponent - exponent / 2), rest))
}

/// A number of either kind.
#[derive(Debug, PartialEq)]
pub(crate) enum Numeral {
    Int(i64),
    Float(f64),
}

/// All of `text` as one signed number, with blanks around it. A hex int wraps around at 64 bits,
/// and a decimal one that is too large is a float. The names of infinity and NaN are no numerals.
pub(crate) fn numeral(text: &str) -> Option<Numeral> {
    let text = text.trim_matches(is_c_blank);
    let (negative, unsigned) = split_sign(text);
    let hex = without_hex_prefix(unsigned).filter(|digits| !digits.is_empty()).and_then(hex_digits);
    let int = hex.map(|int| if negative { int.wrapping_neg() } else { int });
    match (int.or_else(|| text.parse().ok()), strtod(text)) {
        (Some(int), _) => Some(Numeral::Int(int)),
        (None, Some((float, ""))) if !unsigned.starts_with(char::is_alphabetic) => {
            Some(Numeral::Float(float))
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_float_is_the_longest_prefix_that_is_one() {
        let expected = [
            (" 1e3x", 1000.0, "x"),
            ("1e", 1.0, "e"),
            ("-.5.", -0.5, "."),
            ("0x1.8p1", 3.0, ""),
            ("0xg", 0.0, "xg"),
            ("INFin", f64::INFINITY, "in"),
        ];
        for (text, float, rest) in expected {
            assert_eq!(strtod(text), Some((float, rest)));
        }
        assert_eq!(strtod(".e1"), None);
    }

    #[test]
    fn an_int_stops_at_the_ends_of_a_long() {
        assert_eq!(strtol("\t-99999999999999999999x"), Some(i64::MIN));
        assert_eq!(strtol("- 1"), None);
    }
}
