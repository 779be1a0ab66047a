//! A document as plain text, with its tables in aligned columns.

use unicode_width::UnicodeWidthStr;

use crate::document::{Block, Document, rendered};
use crate::table::{Excerpt, Medium, Table};
use crate::text::{ARROWS, printable};

/// `text` on one line, and with edges in characters that every terminal's font has.
fn plain(text: &str) -> String {
    ARROWS.iter().fold(printable(text), |text, (_, arrow, ascii)| text.replace(arrow, ascii))
}

impl Table<'_> {
    /// The table as a terminal shows it, with `indent` before each line. None if it shows nothing.
    pub fn for_terminal(self, indent: &str) -> Option<String> {
        let Excerpt { headings, rows, notes } = self.excerpt(Medium::Terminal)?;
        let rows: Vec<Vec<String>> = headings
            .iter()
            .chain(&rows)
            .map(|row| row.iter().map(|it| plain(it)).collect())
            .collect();
        let width = |at: usize| rows.iter().map(|row| row[at].width()).max().unwrap_or(0);
        let widths: Vec<usize> = (0..rows[0].len()).map(width).collect();
        let padded =
            |(cell, width): (&String, &usize)| cell.clone() + &" ".repeat(width + 2 - cell.width());
        let lines = rows.iter().map(|row| row.iter().zip(&widths).map(padded).collect());
        let lines = lines.chain(notes.iter().map(|note| plain(note)));
        Some(lines.map(|line: String| format!("{indent}{}\n", line.trim_end())).collect())
    }
}

impl Document<'_> {
    /// The verdict, and then every section that has words or a table.
    pub fn for_terminal(self) -> String {
        let verdict: String = self.verdict.iter().map(|it| plain(it) + "\n").collect();
        verdict
            + &rendered(self.blocks, |block| match block {
                Block::Heading(heading) => Some(format!("\n{}\n", plain(&heading))),
                Block::Text(text) => Some(format!("  {}\n", plain(&text))),
                Block::Table(table) => table.for_terminal("  "),
                Block::Figure(..) => None,
            })
    }
}
