//! Numbers as bytes: LEB128, zigzag for signed ones, and little-endian floats.

/// One record or the header. The longest is a fence, at 74 bytes with its source.
pub(super) struct Output(pub(super) heapless::Vec<u8, 96>);

impl Output {
    pub(super) const fn new() -> Self {
        Self(heapless::Vec::new())
    }

    pub(super) fn byte(&mut self, byte: u8) -> &mut Self {
        let _ = self.0.push(byte);
        self
    }

    pub(super) fn unsigned(&mut self, value: impl Into<u64>) -> &mut Self {
        let mut value = value.into();
        while value >= 0x80 {
            self.byte(value as u8 | 0x80);
            value >>= 7;
        }
        self.byte(value as u8)
    }

    pub(super) fn signed(&mut self, value: i32) -> &mut Self {
        self.unsigned((value << 1 ^ value >> 31) as u32)
    }

    pub(super) fn float(&mut self, value: f64) -> &mut Self {
        let _ = self.0.extend_from_slice(&value.to_le_bytes());
        self
    }
}

/// Each method gives `None` if the bytes run out or the value is out of range.
#[derive(Clone, Debug)]
pub(super) struct Input<'a>(pub(super) &'a [u8]);

impl Input<'_> {
    pub(super) fn byte(&mut self) -> Option<u8> {
        self.0.split_off_first().copied()
    }

    pub(super) fn flag(&mut self) -> Option<bool> {
        self.byte().filter(|&byte| byte <= 1).map(|byte| byte == 1)
    }

    pub(super) fn unsigned<T: TryFrom<u128>>(&mut self) -> Option<T> {
        let mut value = 0;
        for shift in (0..70).step_by(7) {
            let byte = self.byte()?;
            value |= u128::from(byte & 0x7F) << shift;
            if byte < 0x80 {
                return value.try_into().ok();
            }
        }
        None
    }

    pub(super) fn signed(&mut self) -> Option<i32> {
        let value: u32 = self.unsigned()?;
        Some((value >> 1) as i32 ^ -((value & 1) as i32))
    }

    pub(super) fn float(&mut self) -> Option<f64> {
        let (bytes, rest) = self.0.split_first_chunk()?;
        self.0 = rest;
        Some(f64::from_le_bytes(*bytes)).filter(|value| !value.is_nan())
    }
}
