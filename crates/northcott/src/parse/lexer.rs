//! Splits text into tokens, and gives the many spellings of each operator one form.

use dashu_int::UBig;
use dashu_ratio::RBig;

use super::syntax::is_root;
use super::{Fault, Problem};
use crate::limits;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token<'a> {
    /// Digits, with perhaps a decimal point and a power of ten.
    Number(&'a str),
    Name(&'a str),
    /// An exponent in superscript, in plain digits.
    Superscript(String),
    /// One of `+ - * / ^ = , : √` or a bracket.
    Symbol(char),
    End,
}

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/// The tokens of a text with their byte offsets. The last is [`Token::End`]. `names` are known to have a value.
pub(super) fn tokens<'a>(text: &'a str, names: &[&str]) -> Result<Vec<(usize, Token<'a>)>, Fault> {
    if text.len() > limits::TEXT_BYTES {
        return Err(Problem::PastLimit(format!("it is longer than the limit of {} bytes", limits::TEXT_BYTES)).at(0));
    }
    let mut found = Vec::new();
    let mut at = 0;
    while at < text.len() {
        let (length, token) = first_token(&text[at..]).map_err(|problem| problem.at(at))?;
        match token {
            Some(Token::Name(word)) if word.len() == length => {
                found.extend(factors(word, names).into_iter().map(|(start, name)| (at + start, Token::Name(name))))
            }
            token => found.extend(token.map(|token| (at, token))),
        }
        at += length;
    }
    reject_ambiguous_e(&found, names)?;
    found.push((text.len(), Token::End));
    Ok(found)
}

/// A word such as `xy` as known names with their offsets, if each step has one choice. Any other word stays whole.
fn factors<'a>(word: &'a str, names: &[&str]) -> Vec<(usize, &'a str)> {
    let (mut factors, mut at) = (Vec::new(), 0);
    while at < word.len() {
        let mut fitting = names.iter().filter(|name| word[at..].starts_with(**name));
        match (fitting.next(), fitting.next()) {
            (Some(name), None) if !is_root(word) => factors.push((at, &word[at..at + name.len()])),
            _ => return vec![(0, word)],
        }
        at += factors[factors.len() - 1].1.len();
    }
    factors
}

/// The length of the first token, and the token unless it is spacing.
fn first_token(text: &str) -> Result<(usize, Option<Token<'_>>), Problem> {
    let first = text.chars().next().unwrap_or(' ');
    let symbol = |symbol| Ok((first.len_utf8(), Some(Token::Symbol(symbol))));
    match first {
        '*' if text.starts_with("**") => Ok((2, Some(Token::Symbol('^')))),
        '=' if text.starts_with("==") => Ok((2, Some(Token::Symbol('=')))),
        '$' if text.starts_with("$.") => {
            Err(Problem::wrong("Magma's $.1 has no name here; write the generator or the variable"))
        }
        '+' | '-' | '*' | '/' | '^' | '=' | ',' | ':' | '√' | '(' | ')' | '[' | ']' | '{' | '}' => symbol(first),
        '−' | '–' | '‐' | '‑' => symbol('-'),
        '·' | '×' | '⋅' | '∗' => symbol('*'),
        '÷' | '⁄' | '∕' => symbol('/'),
        '\\' => Ok(latex_command(text)),
        '$' | '\u{feff}' | '\u{200b}' => Ok((first.len_utf8(), None)),
        _ if first.is_whitespace() => Ok((first.len_utf8(), None)),
        _ if first == '⁻' || SUPERSCRIPTS.contains(first) => Ok(superscript(text)),
        _ if text.strip_prefix('.').unwrap_or(text).starts_with(|c: char| c.is_ascii_digit()) => {
            let length = number_length(text);
            Ok((length, Some(Token::Number(&text[..length]))))
        }
        _ if first.is_alphabetic() => {
            let length = name_length(text);
            Ok((length, Some(Token::Name(&text[..length]))))
        }
        _ => Err(Problem::wrong(format!("'{}' has no meaning here", first.escape_debug()))),
    }
}

pub(super) fn is_name_character(c: char) -> bool {
    c.is_alphabetic() || c.is_ascii_digit() || c == '_' || ('₀'..='₉').contains(&c)
}

/// A name takes in its index, as in `zeta_{8}` and `zeta(8)`.
fn name_length(text: &str) -> usize {
    let length = prefix_length(text, is_name_character);
    let (name, rest) = text.split_at(length);
    let brackets = if name.ends_with('_') { ['{', '}'] } else { ['(', ')'] };
    let digits = rest.strip_prefix(brackets[0]).map_or(0, |rest| prefix_length(rest, |c| c.is_ascii_digit()));
    let has_index =
        (name.ends_with('_') || name == "zeta") && digits > 0 && rest[1 + digits..].starts_with(brackets[1]);
    if has_index { length + digits + 2 } else { length }
}

fn prefix_length(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|c| !belongs(c)).unwrap_or(text.len())
}

fn latex_command(text: &str) -> (usize, Option<Token<'_>>) {
    let length = 1 + prefix_length(&text[1..], |c| c.is_ascii_alphabetic());
    match &text[1..length] {
        "" if text[1..].starts_with([',', ';', '!', ':', ' ']) => (2, None),
        "" | "left" | "right" | "quad" | "mathbb" | "mathbf" | "mathrm" => (length, None),
        "cdot" | "times" => (length, Some(Token::Symbol('*'))),
        "sqrt" => (length, Some(Token::Symbol('√'))),
        "frac" | "dfrac" | "tfrac" => (length, Some(Token::Name("\\frac"))),
        _ => {
            let length = 1 + name_length(&text[1..]);
            (length, Some(Token::Name(&text[1..length])))
        }
    }
}

fn superscript(text: &str) -> (usize, Option<Token<'_>>) {
    let length = prefix_length(text, |c| c == '⁻' || SUPERSCRIPTS.contains(c));
    let plain = |c| SUPERSCRIPTS.chars().zip('0'..='9').find(|&(raised, _)| raised == c).map_or('-', |pair| pair.1);
    (length, Some(Token::Superscript(text[..length].chars().map(plain).collect())))
}

fn number_length(text: &str) -> usize {
    let digits = |from: usize| from + prefix_length(&text[from..], |c| c.is_ascii_digit());
    let mut length = digits(0);
    if text[length..].starts_with('.') {
        length = digits(length + 1);
    }
    if text[length..].starts_with(['e', 'E']) {
        let exponent = length + 1 + usize::from(text[length + 1..].starts_with(['+', '-']));
        if digits(exponent) > exponent {
            return digits(exponent);
        }
    }
    length
}

/// In `e^2 + 2e+3`, the end could be the number 2000 or two terms.
fn reject_ambiguous_e(tokens: &[(usize, Token)], names: &[&str]) -> Result<(), Fault> {
    let has_variable_e = names.iter().any(|name| matches!(*name, "e" | "E"))
        || tokens.iter().any(|(_, token)| matches!(token, Token::Name("e" | "E")));
    let signed_exponent = |token: &Token| matches!(token, Token::Number(text) if text.contains(['+', '-']));
    match tokens.iter().find(|(_, token)| has_variable_e && signed_exponent(token)) {
        Some((at, _)) => {
            Err(Problem::wrong("this could be a power of ten or the variable e; write 2*e, not 2e").at(*at))
        }
        None => Ok(()),
    }
}

/// The exact value of a [`Token::Number`].
pub(super) fn number_value(text: &str) -> Result<RBig, Problem> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent = exponent.parse::<i32>().map_or(i64::from(i32::MAX), i64::from);
    if whole.len() + fraction.len() + exponent.unsigned_abs() as usize > limits::DIGITS {
        return Err(too_many_digits());
    }
    let digits: UBig = format!("{whole}{fraction}").parse().map_err(|_| Problem::wrong("expected digits"))?;
    let shift = exponent - fraction.len() as i64;
    let power = UBig::from(10u8).pow(shift.unsigned_abs() as usize);
    Ok(if shift < 0 { RBig::from_parts(digits.into(), power) } else { RBig::from(digits * power) })
}

pub(super) fn too_many_digits() -> Problem {
    Problem::PastLimit(format!("a number here would pass the limit of {} digits", limits::DIGITS))
}
