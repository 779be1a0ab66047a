//! From a file's bytes to its text: the one place that knows about encodings and line ends.

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Fault, excerpt, line_at};
use crate::limits;

pub(crate) const SAVE_AS_UTF8: &str =
    "Save it as UTF-8, or name its encoding with the option `encoding`";

/// What a zip archive, and so a workbook, starts with.
pub(crate) const ZIP: &[u8] = b"PK\x03\x04";
const FROM_ANNDATA: &str = r#"Make a table of cell types from it in Python:

    import anndata, tbn
    tbn.cell_types(anndata.read_h5ad("cells.h5ad"), by="cell_type").to_csv("types.csv")

Then give that table to `tbn learn`"#;

/// What to read. The extension of its path tells a logical model or SIF from a table.
#[derive(Debug, Clone, Copy)]
pub enum Source<'a> {
    /// The file at a path.
    File(&'a Path),
    /// Bytes that stand for the file at a path.
    Memory(&'a Path, &'a [u8]),
}

impl<'a> Source<'a> {
    /// The path, which messages name.
    pub fn path(self) -> &'a Path {
        let (Self::File(path) | Self::Memory(path, _)) = self;
        path
    }

    pub(crate) fn bytes(self) -> Result<Cow<'a, [u8]>, Fault> {
        let bytes = match self {
            Self::Memory(_, bytes) => Cow::Borrowed(bytes),
            Self::File(path) => {
                let mut bytes = Vec::new();
                File::open(path)
                    .and_then(|file| file.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes))
                    .map_err(unreadable)?;
                Cow::Owned(bytes)
            }
        };
        // An .h5ad is often over the limit, and a smaller part of it would not help.
        if !bytes.starts_with(ZIP) {
            refuse_other_files(&bytes)?;
        }
        Fault::check_limit(
            bytes.len().div_ceil(1 << 20),
            (limits::FILE_BYTES >> 20) as usize,
            "MB",
        )?;
        Ok(bytes)
    }
}

pub(crate) fn unreadable(cause: std::io::Error) -> Fault {
    Fault::new(format!("cannot read it ({cause})"), "Check the path")
}

pub(crate) struct Decoded {
    pub text: String,
    pub encoding: &'static Encoding,
    /// The code page, if it was guessed as other than the Western one. On a few letters, such as
    /// the κ of NF-κB, those guesses are often wrong.
    pub doubtful: Option<&'static Encoding>,
}

/// Refuses a gene's name that rests on a doubtful guess.
pub(crate) fn check_names(
    genes: &[String],
    doubtful: Option<&'static Encoding>,
) -> Result<(), Fault> {
    let Some((gene, guess)) = genes.iter().find(|gene| !gene.is_ascii()).zip(doubtful) else {
        return Ok(());
    };
    let cause = format!(
        "the name of the gene `{}` depends on the file's encoding, which is not known",
        excerpt(gene)
    );
    let remedy = format!(
        "If that name is right, pass the option `encoding = {}`; otherwise name another, or save it as UTF-8",
        guess.name()
    );
    Err(Fault::new(cause, remedy))
}

/// The text of a file, with `\n` line ends and without the code fence of a chat or a README.
pub(crate) fn decode(
    bytes: &[u8],
    label: Option<&str>,
    notes: &mut Vec<String>,
) -> Result<Decoded, Fault> {
    refuse_other_files(bytes)?;
    let (encoding, body) = match (Encoding::for_bom(bytes), label) {
        (Some((encoding, mark)), _) => (Some(encoding), &bytes[mark..]),
        (None, Some(label)) => (Some(encoding_named(label)?), bytes),
        (None, None) => (unmarked_unicode(bytes)?, bytes),
    };
    let used = encoding.unwrap_or_else(|| guess_code_page(bytes));
    let (text, is_damaged) = used.decode_without_bom_handling(body);
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    if is_damaged {
        let line = line_at(text.as_bytes(), text.find('\u{fffd}').unwrap_or(0));
        return Err(Fault::at(
            line,
            format!("the text is not valid {}", used.name()),
            SAVE_AS_UTF8,
        ));
    }
    if encoding.is_none() {
        let word =
            text.split([',', ';', '\t', '\n']).find(|word| !word.is_ascii()).unwrap_or_default();
        notes.push(format!(
            "it is not UTF-8, so its encoding was guessed as {}, which reads `{}`; \
             if that is wrong, name the encoding with the option `encoding`",
            used.name(),
            excerpt(word.trim()),
        ));
    }
    Fault::check_limit(text.bytes().filter(|&byte| byte == b'\n').count(), limits::LINES, "lines")?;
    let without_fences = text.split('\n').map(|line| if is_fence(line) { "" } else { line });
    let text =
        without_fences.fold(String::with_capacity(text.len() + 1), |all, line| all + line + "\n");
    if text.trim().is_empty() {
        return Err(Fault::new("the file is empty", "Save or export it again"));
    }
    Ok(Decoded {
        text,
        encoding: used,
        doubtful: encoding.is_none().then_some(used).filter(|&guess| guess != WINDOWS_1252),
    })
}

pub(crate) fn is_fence(line: &str) -> bool {
    line.strip_prefix("```")
        .is_some_and(|language| language.trim().chars().all(|c| c.is_ascii_alphabetic()))
}

fn refuse_other_files(bytes: &[u8]) -> Result<(), Fault> {
    let (what, remedy) = match bytes {
        [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            ("an old or encrypted Excel workbook", "Save it as .xlsx or CSV")
        }
        [0x1f, 0x8b, ..] | [b'P', b'K', 3, 4, ..] => {
            ("a compressed file", "Unpack it first; only `tbn cells` takes gzip, for single cells")
        }
        [0x89, b'H', b'D', b'F', ..] => ("an HDF5 file, as AnnData's .h5ad is", FROM_ANNDATA),
        [b'X', b'\n', 0, 0, 0, ..] | [b'R', b'D', b'X', b'2' | b'3', b'\n', ..] => (
            "an object that R saved",
            "Export it with `write.csv`; of single cells, the counts and the metadata for `tbn cells`",
        ),
        _ if bytes.starts_with(b"%%MatrixMarket") => (
            "a Matrix Market file, which has no names",
            "Read it into AnnData in Python, as with `scanpy.read_10x_mtx`, and pass that to `tbn.cell_types`",
        ),
        [b'%', b'P', b'D', b'F', ..] | [0x89, b'P', b'N', b'G', ..] => {
            ("a picture or a PDF", "Give the data as text")
        }
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => ("UTF-32 text", "Save it as UTF-8"),
        _ => return Ok(()),
    };
    Err(Fault::new(format!("this is {what}"), remedy))
}

fn encoding_named(label: &str) -> Result<&'static Encoding, Fault> {
    // Windows names that the Encoding Standard lacks.
    let standard = match label.to_ascii_lowercase().as_str() {
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        _ => label,
    };
    Encoding::for_label_no_replacement(standard.as_bytes()).ok_or_else(|| {
        Fault::new(
            format!("`{label}` is no known encoding"),
            "Use a name such as utf-8, windows-1252 or shift_jis",
        )
    })
}

/// The Unicode encoding of text without a byte-order mark; none for a legacy code page.
fn unmarked_unicode(bytes: &[u8]) -> Result<Option<&'static Encoding>, Fault> {
    // In UTF-16 every ASCII character has a zero byte, always on the same side.
    let zeros_at = |parity| bytes.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    for (parity, encoding) in [(1, UTF_16LE), (0, UTF_16BE)] {
        if 4 * zeros_at(parity) > bytes.len() {
            return Ok(Some(encoding));
        }
    }
    let Err(error) = std::str::from_utf8(bytes) else { return Ok(Some(UTF_8)) };
    let (mut valid, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().bytes().filter(|byte| !byte.is_ascii()).count();
        invalid += chunk.invalid().len();
    }
    if valid > invalid {
        let line = line_at(bytes, error.valid_up_to());
        return Err(Fault::at(line, "the text mixes UTF-8 with another encoding", SAVE_AS_UTF8));
    }
    Ok(None)
}

fn guess_code_page(bytes: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let sample = &bytes[..bytes.len().min(1 << 20)];
    detector.feed(sample, sample.len() == bytes.len());
    detector.guess(None, Utf8Detection::Deny)
}

pub(crate) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}
