//! The code pages of shops. Nothing marks them, and a general detector needs more text than a comment has.

use alloc::borrow::Cow;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Legacy {
    Gbk,
    Big5,
    Windows1252,
}

impl Legacy {
    /// Counts the pairs of bytes that are punctuation or everyday characters in each Chinese code page.
    pub(super) fn likeliest(text: &[u8]) -> Self {
        let (mut gbk, mut big5, mut fits_big5, mut is_chinese) = (0, 0, true, false);
        let (mut index, mut last_pair_end) = (0, None);
        while let Some(&lead) = text.get(index) {
            if lead.is_ascii() {
                index += 1;
                continue;
            }
            let (0x81..=0xFE, Some(&trail @ (0x40..=0x7E | 0x80..=0xFE))) = (lead, text.get(index + 1))
            else {
                return Self::Windows1252;
            };
            gbk += usize::from(matches!((lead, trail), (0xA1..=0xA3 | 0xB0..=0xD7, 0xA1..)));
            big5 += usize::from(matches!(lead, 0xA1..=0xC6));
            fits_big5 &= lead >= 0xA1 && !matches!(trail, 0x80..=0xA0);
            // An accented letter stands inside a word, and a sign such as a degree has ASCII after it.
            let in_word = text[..index].last().is_some_and(u8::is_ascii_alphabetic)
                && text.get(index + 2).is_some_and(u8::is_ascii_alphabetic);
            is_chinese |= last_pair_end == Some(index) || lead == 0xA1 || !trail.is_ascii() && !in_word;
            index += 2;
            last_pair_end = Some(index);
        }
        match is_chinese && gbk + big5 > 0 {
            false => Self::Windows1252,
            true if fits_big5 && big5 > gbk => Self::Big5,
            true => Self::Gbk,
        }
    }

    #[cfg(feature = "explain")]
    pub(super) fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        let encoding = match self {
            Self::Gbk => encoding_rs::GBK,
            Self::Big5 => encoding_rs::BIG5,
            Self::Windows1252 => encoding_rs::WINDOWS_1252,
        };
        encoding.decode_without_bom_handling(bytes).0
    }

    #[cfg(not(feature = "explain"))]
    pub(super) fn decode(self, mut bytes: &[u8]) -> Cow<'_, str> {
        let letters = core::iter::from_fn(|| {
            let byte = *bytes.split_off_first()?;
            if !byte.is_ascii() && self != Self::Windows1252 {
                bytes.split_off_first();
            }
            Some(if byte.is_ascii() { char::from(byte) } else { '\u{FFFD}' })
        });
        letters.collect()
    }
}
