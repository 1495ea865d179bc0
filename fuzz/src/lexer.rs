//! Tokens are in order, and nothing that prints falls between them.

use gcode_lex::{Lexer, Syntax, Token};

/// Lexes each line of `text` under every syntax.
pub fn check(text: &[u8]) {
    for comments in [(false, false), (false, true), (true, false), (true, true)] {
        let mut syntax = Syntax::ISO;
        (syntax.round_comments, syntax.star_comments) = comments;
        text.split(|&byte| byte == b'\n').for_each(|line| check_line(line, syntax));
    }
}

fn check_line(line: &[u8], syntax: Syntax) {
    let is_blank =
        |gap: &[u8]| gap.iter().all(|&byte| byte <= b' ' || b"\xC2\xA0\xEF\xBB\xBF".contains(&byte));
    let mut end = 0;
    for (token, span) in Lexer::new(line, syntax) {
        assert!(end <= span.start && span.start < span.end && span.end <= line.len());
        assert!(is_blank(&line[end..span.start]));
        if let Ok(Token::Word(letter, value)) = token {
            assert_eq!(letter, line[span.start].to_ascii_uppercase());
            let digits = line[span.start + 1..span.end].iter().filter(|byte| byte.is_ascii_graphic());
            let written: f64 = digits.map(|&byte| char::from(byte)).collect::<String>().parse().unwrap();
            assert!((value.to_f64() - written).abs() <= 1e-15 * written.abs().max(1.0));
        }
        end = span.end;
    }
    assert!(is_blank(&line[end..]));
}
