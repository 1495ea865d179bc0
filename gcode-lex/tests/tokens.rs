//! Lines and the tokens that they give.

use gcode_lex::{Decimal, LexError, Lexer, Syntax, Token};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn spelled(line: &[u8], syntax: Syntax) -> String {
    let tokens = Lexer::new(line, syntax).map(|(token, _)| match token {
        Ok(Token::Word(letter, value)) => format!("{}={value}", letter as char),
        Ok(Token::Letter(mark) | Token::Symbol(mark)) => (mark as char).to_string(),
        Ok(Token::Name(name)) => format!("<{}>", name.escape_ascii()),
        Ok(Token::Number(value)) => value.to_string(),
        Ok(Token::Comment(text)) => format!("comment:{}", text.escape_ascii()),
        Ok(Token::BlockEnd(text)) => format!("end:{}", text.escape_ascii()),
        other => format!("{other:?}"),
    });
    tokens.collect::<Vec<_>>().join(" ")
}

#[test]
fn words_need_no_blanks_and_allow_them() {
    assert_eq!(spelled(b"n05g1X.5Y-3.z+0.250", Syntax::ISO), "N=5 G=1 X=0.5 Y=-3. Z=0.250");
    assert_eq!(spelled(b"\0X 10\tR - 5\x0c \x1a", Syntax::ISO), "X=10 R=-5");
}

#[test]
fn statements_split_without_blanks() {
    assert_eq!(spelled(b"IF[#3GE2]GOTO70", Syntax::ISO), "<IF> [ # 3 <GE> 2 ] <GOTO> 70");
    assert_eq!(spelled(b"X-#2Y#3F80", Syntax::ISO), "X - # 2 Y # 3 F=80");
}

#[test]
fn comments_are_opaque() {
    assert_eq!(spelled(b"(50% (X1; \xb5\xb6))X2", Syntax::ISO), r"comment:50% (X1; \xb5\xb6) X=2");
    assert_eq!(spelled(b"X1;Y2(", Syntax::ISO), "X=1 end:Y2(");
    assert_eq!(spelled(b"X1(a(b) Y2", Syntax::ISO), "X=1 Err(UnclosedComment)");
}

#[test]
fn the_syntax_decides_what_is_a_comment() {
    let mut starred = Syntax::ISO;
    (starred.round_comments, starred.star_comments) = (false, true);
    assert_eq!(spelled(b"/*a*/X(1)/*/", starred), "comment:a X ( 1 ) Err(UnclosedComment)");
    assert_eq!(spelled(b"/*", Syntax::ISO), "/ *");
}

#[test]
fn long_numbers_lose_decimals_but_never_whole_digits() {
    assert_eq!(spelled(b"X0.1234567890123456789999", Syntax::ISO), "X=0.123456789012345678");
    assert_eq!(Lexer::new(b"X1234567890123456789", Syntax::ISO).next().unwrap().0, Err(LexError::Digits));
}

#[test]
fn scaling_rounds_halves_away_from_zero() {
    let value = |digits| Decimal::new(digits, 4).unwrap();
    assert_eq!([15, -15, 14].map(|digits| value(digits).scaled(3)), [Some(2), Some(-2), Some(1)]);
    assert_eq!([15, 20].map(|digits| value(digits).scaled_exactly(3)), [None, Some(2)]);
    assert_eq!(value(i64::MAX / 100).scaled(9), None);
}

#[test]
fn a_decimal_reads_back_from_its_text() {
    for text in ["1", "1.", "-0.250", "0.000000000000000005", "-999999999999999999"] {
        assert_eq!(text.parse::<Decimal>().unwrap().to_string(), text);
    }
    assert_eq!("+.5".parse().ok(), Decimal::new(5, 1));
    for text in ["", "-", ".", "1.2.3", "1-", "--1", "1e3", " 1"] {
        assert_eq!(text.parse::<Decimal>(), Err(LexError::NotNumber), "{text}");
    }
    assert_eq!("1234567890123456789".parse::<Decimal>(), Err(LexError::Digits));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn numbers_agree_with_the_standard_parser(text in "[+-]?[0-9]{1,7}\\.[0-9]{0,8}") {
        let line = format!("X{text}");
        let Some((Ok(Token::Word(_, value)), _)) = Lexer::new(line.as_bytes(), Syntax::ISO).next() else {
            return Err(TestCaseError::fail("not a word"));
        };
        prop_assert_eq!(value.to_f64(), text.parse::<f64>().unwrap());
    }

    #[test]
    fn spans_advance_through_any_bytes(line in prop::collection::vec(any::<u8>(), 0..80)) {
        let mut end = 0;
        for (_, span) in Lexer::new(&line, Syntax::ISO) {
            prop_assert!(end <= span.start && span.start < span.end && span.end <= line.len());
            end = span.end;
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 4000,
        rng_seed: RngSeed::Fixed(2),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn plain_words_are_the_tokens_that_the_patterns_give(
        line in "( ?[GXx]-?[0-9]{1,10}(\\.[0-9]{0,10})?|[ X.()+;-]){0,8}",
        syntax in prop::sample::select(&[Syntax::ISO, Syntax::C_LIKE][..]),
    ) {
        let mut lexer = Lexer::new(line.as_bytes(), syntax);
        let quick = std::iter::from_fn(|| {
            let word = lexer.next_plain_word(|letter| letter != b'G').map(|(letter, value, span)| (Ok(Token::Word(letter, value)), span));
            word.or_else(|| lexer.next())
        });
        prop_assert_eq!(quick.collect::<Vec<_>>(), Lexer::new(line.as_bytes(), syntax).collect::<Vec<_>>());
    }
}
