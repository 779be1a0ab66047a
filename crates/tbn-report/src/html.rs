//! A document as files: an HTML page with its figures inside, each figure alone, and the CSV tables.

use crate::document::{Block, Document, rendered};
use crate::table::{Excerpt, Medium};
use crate::text::escape;

/// Each of `texts` in an element, whose `opening` tag may have attributes.
fn elements(opening: &str, texts: impl IntoIterator<Item: AsRef<str>>) -> String {
    let tag = opening.split(' ').next().unwrap_or(opening);
    texts.into_iter().map(|text| format!("<{opening}>{}</{tag}>", escape(text.as_ref()))).collect()
}

fn table(Excerpt { headings, rows, notes }: Excerpt) -> String {
    let head = headings.map(|it| format!("<thead><tr>{}</tr></thead>", elements("th", it)));
    let body: String =
        rows.iter().map(|row| format!("<tr>{}</tr>\n", elements("td", row))).collect();
    let (head, notes) = (head.unwrap_or_default(), elements(r#"p class="note""#, notes));
    format!("<div class=\"table\"><table>{head}<tbody>\n{body}</tbody></table></div>{notes}\n")
}

impl Document<'_> {
    /// Its tables for programs, its page and its figures, as (path, content).
    pub fn into_files(self) -> Vec<(String, String)> {
        let mut files: Vec<_> =
            self.data.into_iter().map(|(file, it)| (file.into(), it.csv())).collect();
        let Some(title) = self.title else { return files };
        let body = rendered(self.blocks, |block| match block {
            Block::Heading(heading) => Some(elements("h2", [heading]) + "\n"),
            Block::Text(text) => Some(elements("p", [text]) + "\n"),
            Block::Table(own) => own.excerpt(Medium::Page).map(table),
            Block::Figure(name, draw) => draw().map(|(svg, caption)| {
                let html = format!(
                    "<figure id=\"{name}\">{svg}{}</figure>\n",
                    elements("figcaption", [caption])
                );
                files.push((format!("figures/{name}.svg"), svg));
                html
            }),
        });
        let class = self.holds.map_or("", |holds| if holds { " good" } else { " bad" });
        let warnings = self.warnings.iter().map(|it| format!("Warning: {it}"));
        let verdict = elements("p", self.verdict.into_iter().chain(warnings));
        let (title, style) = (escape(&title), include_str!("style.css"));
        let html = format!(
            r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8"/>
<meta name="viewport" content="width=device-width, initial-scale=1"/>
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'"/>
<title>{title}</title>
<style>
{style}</style>
</head>
<body><main>
<h1>{title}</h1>
<div class="verdict{class}">{verdict}</div>
{body}</main></body>
</html>
"#
        );
        files.push(("report.html".into(), html));
        files
    }
}
