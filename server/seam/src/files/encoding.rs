//! Turns the bytes of a file into text, and back.

use seam_report::lines::{LineIndex, Unit};

const MARK: char = '\u{feff}';

/// How a file was saved, so that it can be written back in the same way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Encoding {
    form: Form,
    has_mark: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Form {
    Utf8,
    Utf16 { big_endian: bool },
}

/// The content of a file, without its byte-order mark.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Text {
    pub(crate) content: String,
    pub(crate) encoding: Encoding,
}

impl Text {
    /// A legacy code page is refused, since the bytes do not tell which one it is.
    pub(crate) fn decode(bytes: Vec<u8>) -> Result<Text, String> {
        let form = match bytes[..] {
            [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
                return Err("it is in UTF-32; save it as UTF-8".into());
            }
            // Without a mark, UTF-16 shows by the zero byte of its first character.
            [0xff, 0xfe, ..] | [1..0x80, 0, ..] => Form::Utf16 { big_endian: false },
            [0xfe, 0xff, ..] | [0, 1..0x80, ..] => Form::Utf16 { big_endian: true },
            _ => Form::Utf8,
        };
        let mut content = match form {
            Form::Utf8 => decode_utf8(bytes)?,
            Form::Utf16 { big_endian } => decode_utf16(&bytes, big_endian)?,
        };
        let has_mark = content.starts_with(MARK);
        if has_mark {
            content.remove(0);
        }
        Ok(Text { content, encoding: Encoding { form, has_mark } })
    }
}

impl Encoding {
    pub(crate) fn encode(self, content: &str) -> Vec<u8> {
        let marked = if self.has_mark { format!("{MARK}{content}") } else { content.to_owned() };
        match self.form {
            Form::Utf8 => marked.into_bytes(),
            Form::Utf16 { big_endian } => {
                let bytes = if big_endian { u16::to_be_bytes } else { u16::to_le_bytes };
                marked.encode_utf16().flat_map(bytes).collect()
            }
        }
    }
}

fn decode_utf8(bytes: Vec<u8>) -> Result<String, String> {
    String::from_utf8(bytes).map_err(|error| {
        if error.as_bytes().contains(&0) {
            return "it holds binary data, not text".into();
        }
        let (good, bad) = error.as_bytes().split_at(error.utf8_error().valid_up_to());
        format!(
            "it is not UTF-8 (byte 0x{:02X} at {}) and may be in a legacy encoding such as \
             Windows-1252; save it as UTF-8",
            bad[0],
            place_after(&String::from_utf8_lossy(good)),
        )
    })
}

fn decode_utf16(bytes: &[u8], big_endian: bool) -> Result<String, String> {
    let (pairs, rest) = bytes.as_chunks();
    let unit = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
    let broken = |good: &str| {
        format!("it starts as UTF-16 but is broken at {}; save it as UTF-8", place_after(good))
    };
    let mut content = String::with_capacity(pairs.len());
    for character in char::decode_utf16(pairs.iter().copied().map(unit)) {
        content.push(character.map_err(|_| broken(&content))?);
    }
    if rest.is_empty() { Ok(content) } else { Err(broken(&content)) }
}

fn place_after(text: &str) -> String {
    let text = text.trim_start_matches(MARK);
    let end = LineIndex::new(text.into()).position(u32::MAX.into(), Unit::Character);
    format!("line {}, column {}", end.line + 1, end.column + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_is_recognised_and_written_back() {
        let content = "let é = \"🦀\"\r\n";
        let forms = [false, true].map(|big_endian| Form::Utf16 { big_endian });
        for form in forms.into_iter().chain([Form::Utf8]) {
            for has_mark in [false, true] {
                let encoding = Encoding { form, has_mark };
                let decoded = Text::decode(encoding.encode(content));
                assert_eq!(decoded, Ok(Text { content: content.into(), encoding }));
            }
        }
    }

    #[test]
    fn what_cannot_be_decoded_is_named() {
        let complaint = |bytes: &[u8]| Text::decode(bytes.to_vec()).unwrap_err();
        assert!(complaint(b"1\r\n\"caf\xe9\"").contains("byte 0xE9 at line 2, column 5"));
        assert!(complaint(b"\xff\xfea\0\x3d\xd8").contains("broken at line 1, column 2"));
        assert!(complaint(b"\xff\xfea\0b").contains("broken at line 1, column 2"));
        assert!(complaint(b"\xff\xfe\0\0a\0\0\0").contains("UTF-32"));
        assert!(complaint(b"\x89PNG\0\0").contains("binary"));
    }
}
