//! Hex as people paste it: bare digits with any usual separator, or a dump with offsets and a text column.
//!
//! A message starts with the digit 2 or 3, and an offset with 0. That is what tells the two apart.

use pcep_io::text::clip;

/// A line of a dump is shorter than this. A longer line of bare hex is read in parts.
const LONGEST_LINE: usize = 4096;

/// The most bytes that the `*` of a dump may stand for.
const LONGEST_REPEAT: u64 = 1 << 20;

type Emit<'a> = &'a mut dyn FnMut(&[u8]);

/// Text that is not hex.
#[derive(Debug)]
pub struct Fault {
    pub line: u64,
    pub column: usize,
    pub cause: String,
}

/// A fault at a byte of the line.
type Parsed<T> = Result<T, (usize, String)>;

/// Turns UTF-8 text, in pieces of any size, into the bytes that it spells.
#[derive(Default)]
pub struct HexText {
    line: Vec<u8>,
    lines_done: u64,
    /// How much of this line has been read and dropped.
    columns_done: usize,
    in_comment: bool,
    after_cr: bool,
    /// Decided by the first line that holds anything.
    is_dump: Option<bool>,
    dump: Dump,
}

impl HexText {
    /// Takes the next piece. An empty one ends the text.
    pub fn take(&mut self, text: &[u8], emit: Emit) -> Result<(), Fault> {
        for &byte in text {
            match byte {
                b'\n' if self.after_cr => {}
                b'\n' | b'\r' => self.end_line(emit)?,
                _ if self.in_comment => {}
                _ => self.line.push(byte),
            }
            self.after_cr = byte == b'\r';
            if self.line.len() >= LONGEST_LINE {
                self.shorten_line(emit)?;
            }
        }
        if !text.is_empty() {
            return Ok(());
        }
        let last_line = (self.lines_done + u64::from(!self.line.is_empty())).max(1);
        self.end_line(emit)?;
        let cause = match self.is_dump {
            None => "there are no hex digits",
            Some(_) if self.dump.repeating => {
                "the dump ends with `*`, and no offset says for how long"
            }
            Some(_) => return Ok(()),
        };
        Err(Fault {
            line: last_line,
            column: 1,
            cause: cause.to_owned(),
        })
    }

    fn end_line(&mut self, emit: Emit) -> Result<(), Fault> {
        self.read(self.line.len(), emit)?;
        self.lines_done += 1;
        (self.columns_done, self.in_comment) = (0, false);
        Ok(())
    }

    /// Reads the line as far as its last separator, or else as far as an even number of digits.
    fn shorten_line(&mut self, emit: Emit) -> Result<(), Fault> {
        let comment = self.line.contains(&b'#');
        if self.is_dump == Some(true) && !self.line.trim_ascii_start().starts_with(b"#") {
            return Err(self.fault(
                0,
                format!("a line of a dump cannot be {LONGEST_LINE} characters long"),
            ));
        }
        // 0xa0 is the last byte of a no-break space.
        let separator = self
            .line
            .iter()
            .rposition(|&byte| is_separator(byte.into()) || byte == 0xa0);
        let escape = self.line.iter().rposition(|&byte| byte == b'\\');
        let word = separator.map(|at| at + 1).max(escape).unwrap_or(0);
        let end = match self.line.len() - word {
            _ if comment => self.line.len(),
            length if length < LONGEST_LINE / 2 => word,
            length => word + (length & !1),
        };
        self.read(end, emit)?;
        self.columns_done += end;
        self.in_comment = comment;
        Ok(())
    }

    fn read(&mut self, end: usize, emit: Emit) -> Result<(), Fault> {
        // Web pages and chat programs turn spaces into no-break ones.
        let line = String::from_utf8_lossy(&self.line[..end]).replace(['\u{a0}', '\u{feff}'], " ");
        let mut bytes = Vec::with_capacity(end / 2);
        let result = if matches!(line.trim_start().chars().next(), None | Some('#')) {
            Ok(())
        } else if *self.is_dump.get_or_insert_with(|| starts_dump(&line)) {
            self.dump.line(&line, &mut bytes)
        } else {
            bare(line.split('#').next().unwrap_or_default(), &mut bytes)
        };
        emit(&bytes);
        self.line.drain(..end);
        result.map_err(|(at, cause)| self.fault(line[..at].chars().count(), cause))
    }

    fn fault(&self, column: usize, cause: String) -> Fault {
        Fault {
            line: self.lines_done + 1,
            column: self.columns_done + column + 1,
            cause,
        }
    }
}

fn is_separator(c: char) -> bool {
    c.is_ascii_whitespace() || ":,;-[]{}\"'".contains(c)
}

/// The parts of `line` between separators, each with its place.
fn words(line: &str, separator: fn(char) -> bool) -> impl Iterator<Item = (usize, &str)> {
    let parts = line.split(separator).filter(|part| !part.is_empty());
    parts.map(move |part| (part.as_ptr() as usize - line.as_ptr() as usize, part))
}

fn without_0x(word: &str) -> &str {
    word.strip_prefix("0x")
        .or(word.strip_prefix("0X"))
        .unwrap_or(word)
}

/// Appends the pairs of digits in `line`, up to the first fault.
fn bare(line: &str, bytes: &mut Vec<u8>) -> Parsed<()> {
    for (at, word) in words(line, |c| is_separator(c) || c == '\\') {
        let digits = if line[..at].ends_with('\\') {
            word.strip_prefix('x').unwrap_or(word)
        } else {
            without_0x(word)
        };
        let start = at + word.len() - digits.len();
        let valid = digits
            .find(|c: char| !c.is_ascii_hexdigit())
            .unwrap_or(digits.len());
        // `0x4` is a whole byte, as in C.
        let lone = digits.len() == 1 && valid == 1 && start > at;
        let pairs = digits.as_bytes()[..if lone { 1 } else { valid & !1 }].chunks(2);
        let value = |digit: &u8| char::from(*digit).to_digit(16).unwrap_or(0) as u8;
        bytes.extend(pairs.map(|pair| pair.iter().fold(0, |byte, digit| byte << 4 | value(digit))));
        if let Some(wrong) = digits[valid..].chars().next() {
            return Err((start + valid, format!("`{wrong}` is not a hex digit")));
        }
        if (valid % 2 == 1 && !lone) || valid == 0 {
            return Err((
                at,
                format!("`{}` is not a whole number of bytes", clip(word, 40)),
            ));
        }
    }
    Ok(())
}

fn starts_dump(line: &str) -> bool {
    let mut words = line.split_ascii_whitespace();
    let first = words.next().unwrap_or_default();
    let digits = without_0x(first.trim_end_matches(':'));
    let like_offset = digits.starts_with('0') && (digits.len() >= 3 || first.ends_with(':'));
    like_offset && digits.bytes().all(|digit| digit.is_ascii_hexdigit()) && words.next().is_some()
}

/// The lines of xxd, `hexdump -C`, `od -t x1`, `tcpdump -X` or Wireshark.
#[derive(Default)]
struct Dump {
    /// The offset that is due. Wireshark indents what the peer sent, and counts it apart.
    due: [Option<u64>; 2],
    previous: Vec<u8>,
    /// The last line was `*`: the one before it repeats up to the next offset.
    repeating: bool,
}

impl Dump {
    fn line(&mut self, line: &str, bytes: &mut Vec<u8>) -> Parsed<()> {
        let words: Vec<_> = words(line, |c| c.is_ascii_whitespace()).collect();
        let Some((&(at, first), rest)) = words.split_first() else {
            return Ok(());
        };
        if first == "*" && rest.is_empty() {
            self.repeating = true;
            return Ok(());
        }
        // Only od writes seven digits and no colon, and they are octal.
        let digits = without_0x(first.trim_end_matches(':'));
        let radix = if first.len() == 7 && digits.len() == 7 {
            8
        } else {
            16
        };
        let offset = u64::from_str_radix(digits, radix).map_err(|_| {
            (
                at,
                format!(
                    "expected the offset of this line of the dump, not `{}`",
                    clip(first, 40)
                ),
            )
        })?;
        let side = usize::from(at > 0);
        // An offset of 0 starts another dump.
        let due = self.due[side].filter(|_| offset > 0).unwrap_or(offset);
        let (gap, row) = (offset.wrapping_sub(due), self.previous.len() as u64);
        if std::mem::take(&mut self.repeating) && row > 0 && gap.is_multiple_of(row) && offset > due
        {
            if gap > LONGEST_REPEAT {
                return Err((
                    at,
                    "`*` stands for more than the limit of 1 MiB; dump with -v".to_owned(),
                ));
            }
            *bytes = self.previous.repeat((gap / row) as usize);
        } else if gap != 0 {
            let due = if radix == 8 {
                format!("{due:o}")
            } else {
                format!("{due:x}")
            };
            return Err((
                at,
                format!("this line has the offset {digits}, but the lines before it end at {due}"),
            ));
        }
        self.previous = row_of(line, rest)?;
        bytes.extend_from_slice(&self.previous);
        self.due[side] = Some(offset.saturating_add(self.previous.len() as u64));
        Ok(())
    }
}

/// The bytes that `words` spell, without the text column.
///
/// That column can look like hex itself, so it is known by saying the same as the hex before it.
fn row_of(line: &str, words: &[(usize, &str)]) -> Parsed<Vec<u8>> {
    let mut row = Vec::new();
    let mut edited = None;
    for (index, &(at, word)) in words.iter().enumerate() {
        let (before, text) = (row.len(), line[at..].trim_end());
        let is_hex =
            bare(word, &mut row).is_ok() && word.starts_with(|c: char| c.is_ascii_hexdigit());
        let after_gap = line[..at].ends_with("  ") || line[..at].ends_with('\t');
        let stands_out = after_gap || !is_hex || word.len() != words[0].1.len();
        let inner = ["||", "><"]
            .iter()
            .find_map(|ends| text.strip_prefix(&ends[..1])?.strip_suffix(&ends[1..]));
        if index > 0
            && stands_out
            && [Some(text), inner]
                .iter()
                .flatten()
                .any(|text| renders(&row[..before], text))
        {
            row.truncate(before);
            return Ok(row);
        }
        // Somebody may have changed the hex and left the text as it was.
        if index > 0
            && after_gap
            && inner.unwrap_or(text).chars().filter(|&c| c != ' ').count() <= before
        {
            edited = Some(before);
        }
        if !is_hex {
            let fault = bare(word, &mut Vec::new())
                .err()
                .unwrap_or((0, format!("`{}` is not hex", clip(word, 40))));
            row.truncate(edited.ok_or((at + fault.0, fault.1))?);
            break;
        }
    }
    Ok(row)
}

/// Whether `text` is `bytes` as a dump shows them. Dumps differ on spaces and dots, so those do not count.
fn renders(bytes: &[u8], text: &str) -> bool {
    let visible = |byte: &u8| byte.is_ascii_graphic() && *byte != b'.';
    bytes
        .iter()
        .copied()
        .filter(visible)
        .eq(text.bytes().filter(visible))
}
