//! Strings and characters: short, long, numeric, padded and beyond ASCII.

use super::choices::Choices;
use super::numbers;
use crate::spec::Spec;

/// Of one to four bytes. The last two sort differently as UTF-16 than by code point.
const WIDE: [char; 8] = ['é', 'ß', 'ÿ', 'Ω', '€', '日', 'ｚ', '😀'];

/// What a language's strings can hold besides ordinary characters.
#[derive(Default)]
pub(super) struct Alphabet {
    has_any_byte: bool,
    /// The quotes and control characters that it can write.
    escaped: Vec<char>,
}

impl Alphabet {
    /// `can_write` says whether the language can write a text with no control character showing.
    pub fn learn(can_write: impl Fn(&[u8]) -> bool) -> Self {
        let special =
            b"\0\x07\x08\t\n\x0b\x0c\r\x1b\"'\\".iter().filter(|&&byte| can_write(&[byte]));
        Self {
            has_any_byte: can_write(&[0, 255]),
            escaped: special.copied().map(char::from).collect(),
        }
    }
}

pub(super) fn character(choices: &mut Choices<'_, '_>) -> char {
    let ascii = |choices: &mut Choices<'_, '_>, first: u8, count| {
        char::from(first + choices.below(count) as u8)
    };
    match choices.below(12) {
        0..=4 => ascii(choices, b'a', 3),
        5 | 6 => ascii(choices, b'a', 26),
        7 => ascii(choices, b'A', 26),
        8 => ascii(choices, b'0', 10),
        9 => choices.among([' ', ' ', ',', '.', '-', '+', '*', '_', '|', '~']),
        _ => choices.among(WIDE),
    }
}

/// Some are numbers in a text, of about so many `bits`.
pub(super) fn string(
    choices: &mut Choices<'_, '_>,
    spec: &Spec,
    alphabet: &Alphabet,
    bits: u32,
) -> Vec<u8> {
    let syntax = &spec.syntax;
    match choices.below(16) {
        // C's string functions stop at a zero byte, and miss a difference after it.
        6 if alphabet.has_any_byte => {
            [word(choices, alphabet, 2), word(choices, alphabet, 4)].join(&0)
        }
        0..=6 => word(choices, alphabet, 5),
        7 => word(choices, alphabet, 20),
        8..=11 => numeric(choices, bits).into_bytes(),
        12 => {
            let keywords = [&syntax.r#true, &syntax.r#false, &syntax.null];
            choices.among(keywords).as_deref().unwrap_or_default().into()
        }
        13 => [blanks(choices, alphabet), word(choices, alphabet, 4), blanks(choices, alphabet)]
            .concat(),
        14 => {
            let words: Vec<_> =
                (0..2 + choices.below(3)).map(|_| word(choices, alphabet, 3)).collect();
            words.join(&choices.among([b' ', b',', b'a']))
        }
        // Round the sizes of buffers. Larger ones are reached by joining these.
        _ => {
            let length = (8 << choices.below(5)) - 2 + choices.below(4);
            [vec![b'a'; length], word(choices, alphabet, 2)].concat()
        }
    }
}

/// A string that is the same, a part of it, a little longer, or different in one place.
pub(super) fn near(choices: &mut Choices<'_, '_>, text: &[u8]) -> Vec<u8> {
    let Ok(text) = str::from_utf8(text) else { return [text, b"a"].concat() };
    let mut characters: Vec<_> = text.chars().collect();
    let at = choices.below(characters.len());
    match choices.below(6) {
        0 => {}
        1 => characters.truncate(at),
        2 => characters = characters[at..].iter().copied().take(1 + choices.below(3)).collect(),
        3 => characters.push(character(choices)),
        4 => characters.iter_mut().skip(at).take(1).for_each(|old| *old = character(choices)),
        _ => characters.last_mut().into_iter().for_each(|old| *old = character(choices)),
    }
    String::from_iter(characters).into_bytes()
}

fn word(choices: &mut Choices<'_, '_>, alphabet: &Alphabet, longest: usize) -> Vec<u8> {
    let mut bytes = Vec::new();
    for _ in 0..choices.below(longest + 1) {
        let character = match choices.below(24) {
            22 if alphabet.has_any_byte => {
                bytes.push(choices.among([0, 0, 1, 127, 128, 255]));
                continue;
            }
            23 => choices.pick_from(alphabet.escaped.iter()).copied().unwrap_or('a'),
            _ => character(choices),
        };
        bytes.extend(character.encode_utf8(&mut [0; 4]).bytes());
    }
    bytes
}

fn blanks(choices: &mut Choices<'_, '_>, alphabet: &Alphabet) -> Vec<u8> {
    let escaped = alphabet.escaped.iter().copied().filter(char::is_ascii_whitespace);
    let candidates = [' '; 3].into_iter().chain(escaped);
    (0..choices.below(3))
        .filter_map(|_| choices.pick_from(candidates.clone()))
        .map(|blank| blank as u8)
        .collect()
}

fn numeric(choices: &mut Choices<'_, '_>, bits: u32) -> String {
    let number = match choices.below(8) {
        0..=3 => numbers::int(choices, bits).to_string(),
        4 | 5 => format!("{:?}", numbers::float(choices, bits)),
        6 => numbers::int(choices, 66).to_string(),
        _ if choices.one_in(2) => format!("0x{:X}", numbers::int(choices, bits).unsigned_abs()),
        _ => format!("0x{:x}", choices.any::<u16>()),
    };
    match choices.below(8) {
        6 => choices.among([" ", "+", "-", "0", "."]).to_owned() + &number,
        7 => number + choices.among([" ", ".", "a", "e", "e2", "E-1", ".0"]),
        _ => number,
    }
}
