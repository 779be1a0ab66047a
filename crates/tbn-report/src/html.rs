//! The frame of a page.

use crate::text::escape;

/// A page, and the figures in it for saving on their own.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Page {
    /// The whole document, with the figures inside it.
    pub html: String,
    /// Each figure's name and SVG.
    pub figures: Vec<(String, String)>,
}

/// Builds a page. Every argument that is text is escaped here.
#[derive(Default)]
pub(crate) struct Html {
    body: String,
    figures: Vec<(String, String)>,
}

impl Html {
    pub fn heading(&mut self, text: &str) {
        self.body += &format!("<h2>{}</h2>\n", escape(text));
    }

    pub fn note(&mut self, text: &str) {
        self.body += &format!("<p class=\"note\">{}</p>\n", escape(text));
    }

    /// A box whose first sentence stands out; `is_good` colours its edge.
    pub fn verdict(&mut self, sentences: &[String], is_good: Option<bool>) {
        let class = is_good.map_or("", |is_good| if is_good { " good" } else { " bad" });
        let paragraphs: String =
            sentences.iter().map(|text| format!("<p>{}</p>", escape(text))).collect();
        self.body += &format!("<div class=\"verdict{class}\">{paragraphs}</div>\n");
    }

    pub fn figure(&mut self, name: &str, svg: String, caption: &str) {
        self.body += &format!(
            "<figure id=\"{name}\">{svg}<figcaption>{}</figcaption></figure>\n",
            escape(caption)
        );
        self.figures.push((name.into(), svg));
    }

    pub fn table(&mut self, headings: &[&str], rows: impl IntoIterator<Item = Vec<String>>) {
        let cell = |tag: &str, text: &str| format!("<{tag}>{}</{tag}>", escape(text));
        let head: String = headings.iter().map(|text| cell("th", text)).collect();
        let row = |cells: Vec<String>| {
            format!("<tr>{}</tr>\n", cells.iter().map(|text| cell("td", text)).collect::<String>())
        };
        let body: String = rows.into_iter().map(row).collect();
        self.body +=
            &format!("<table><thead><tr>{head}</tr></thead><tbody>\n{body}</tbody></table>\n");
    }

    pub fn finish(self, title: &str) -> Page {
        let (title, style, body) = (escape(title), include_str!("style.css"), self.body);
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
{body}</main></body>
</html>
"#
        );
        Page { html, figures: self.figures }
    }
}
