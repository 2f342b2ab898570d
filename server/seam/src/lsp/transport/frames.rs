//! Cuts the input into messages, and finds the next one after a bad frame.

use std::io::{BufRead, Cursor, Read};

use serde_json::Value;

use super::repair;

const LENGTH_HEADER: &[u8] = b"content-length:";

/// A greater length is taken for a mistake: waiting for that much would swallow all that follows.
const MAX_BODY: usize = 1 << 30;

/// Yields each message, or what is wrong with its frame.
pub(super) struct Frames<R> {
    input: R,
    /// What a frame with too great a length took from those after it.
    returned: Cursor<Vec<u8>>,
}

impl<R: BufRead> Frames<R> {
    pub(super) fn new(input: R) -> Self {
        Frames { input, returned: Cursor::default() }
    }

    fn stream(&mut self) -> impl BufRead {
        (&mut self.returned).chain(&mut self.input)
    }

    /// Reads up to an empty line. A header may follow the remains of a body on its line.
    fn length(&mut self) -> Option<Result<usize, String>> {
        let mut length = None;
        let mut line = Vec::new();
        loop {
            line.clear();
            self.stream().read_until(b'\n', &mut line).ok().filter(|read| *read > 0)?;
            if let Some(at) = length_headers(&line).next_back() {
                length = Some(parse_length(&line[at + LENGTH_HEADER.len()..]));
            } else if !line.trim_ascii().is_empty() {
                length.get_or_insert_with(|| Err("a frame has no Content-Length header".into()));
            } else if length.is_some() {
                return length;
            }
        }
    }

    fn body(&mut self, length: usize) -> Result<Value, String> {
        let mut body = Vec::new();
        self.stream().take(length as u64).read_to_end(&mut body).map_err(|why| why.to_string())?;
        let parsed = serde_json::from_slice(&body);
        parsed.or_else(|_| serde_json::from_str(&repair::text(&body))).map_err(|why| {
            self.give_back(&body);
            format!("a frame does not hold JSON: {why}")
        })
    }

    /// Returns to the input whatever in `body` may be the start of another frame.
    fn give_back(&mut self, body: &[u8]) {
        let is_cut_header = |at: &usize| {
            let rest = &body[*at..];
            rest.eq_ignore_ascii_case(&LENGTH_HEADER[..rest.len()])
        };
        let mut last_bytes = body.len().saturating_sub(LENGTH_HEADER.len())..body.len();
        if let Some(at) = length_headers(body).next().or_else(|| last_bytes.find(is_cut_header)) {
            let unread = &self.returned.get_ref()[self.returned.position() as usize..];
            self.returned = Cursor::new([&body[at..], unread].concat());
        }
    }
}

impl<R: BufRead> Iterator for Frames<R> {
    type Item = Result<Value, String>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.length()?.and_then(|length| self.body(length)))
    }
}

fn length_headers(bytes: &[u8]) -> impl DoubleEndedIterator<Item = usize> {
    let windows = bytes.windows(LENGTH_HEADER.len()).enumerate();
    windows.filter(|(_, window)| window.eq_ignore_ascii_case(LENGTH_HEADER)).map(|(at, _)| at)
}

fn parse_length(written: &[u8]) -> Result<usize, String> {
    let written = String::from_utf8_lossy(written.trim_ascii());
    let length = written.parse().ok().filter(|length| *length <= MAX_BODY);
    length.ok_or_else(|| format!("a frame's Content-Length is not a number up to {MAX_BODY}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_wrong_length_loses_a_later_message() {
        for length in 0..80 {
            let good = "Content-Length: 3\r\n\r\n[2]".repeat(4);
            let input = format!("Content-Length: {length}\r\n\r\n[1]{good}");
            let read = Frames::new(input.as_bytes()).flatten();
            assert_eq!(read.filter(|message| message[0] == 2).count(), 4, "length {length}");
        }
    }
}
