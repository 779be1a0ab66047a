//! A result as sentences, tables and figures, with the verdict first.

use crate::figures::Figure;
use crate::table::{Cell, Table};

pub(crate) enum Block<'a> {
    Heading(String),
    Text(String),
    Table(Table<'a>),
    /// A figure's name, and its drawing, which takes time and so waits for a page.
    Figure(&'static str, Box<dyn FnOnce() -> Option<Figure> + 'a>),
}

/// All that is told of one result. Users' text goes in as it is, and each renderer escapes it.
#[derive(Default)]
pub struct Document<'a> {
    /// The heading of its page. Without one it has no page.
    pub title: Option<String>,
    /// The sentences that it opens with. The first says the most.
    pub verdict: Vec<String>,
    /// Whether the verdict is good, if it is either good or bad.
    pub holds: Option<bool>,
    /// What a page adds to the verdict. A terminal has had these as notes.
    pub warnings: Vec<String>,
    pub(crate) blocks: Vec<Block<'a>>,
    pub(crate) data: Vec<(&'static str, Table<'a>)>,
}

impl<'a> Document<'a> {
    /// A document with this `title` and `verdict`.
    pub fn new(title: String, verdict: impl IntoIterator<Item = String>) -> Self {
        Self { title: Some(title), verdict: verdict.into_iter().collect(), ..Self::default() }
    }

    /// Begins a section. Where it has nothing to show, its heading is left out too.
    pub fn section(&mut self, heading: impl Into<String>) -> &mut Self {
        self.blocks.push(Block::Heading(heading.into()));
        self
    }

    /// Adds the section on what went in, with each of these `facts` that has a text.
    pub fn inputs(&mut self, facts: impl IntoIterator<Item = (&'a str, Option<String>)>) {
        let rows =
            facts.into_iter().filter_map(|(name, text)| Some(vec![name.into(), Cell::from(text?)]));
        self.section("What went in").table(Table::new(["", ""], Vec::from_iter(rows)));
    }

    /// Adds each of `sentences` as a paragraph.
    pub fn text(&mut self, sentences: impl IntoIterator<Item: Into<String>>) -> &mut Self {
        self.blocks.extend(sentences.into_iter().map(|it| Block::Text(it.into())));
        self
    }

    /// Adds a table for people.
    pub fn table(&mut self, table: Table<'a>) -> &mut Self {
        self.blocks.push(Block::Table(table));
        self
    }

    /// Adds the figure that `draw` gives, if it gives one. It is saved under this `name`.
    pub fn figure<Drawn: Into<Option<Figure>>>(
        &mut self,
        name: &'static str,
        draw: impl FnOnce() -> Drawn + 'a,
    ) -> &mut Self {
        self.blocks.push(Block::Figure(name, Box::new(|| draw().into())));
        self
    }

    /// Adds a table for programs, which is saved whole as the CSV `file`.
    pub fn data(&mut self, file: &'static str, table: Table<'a>) {
        self.data.push((file, table));
    }
}

/// What `render` makes of each of `blocks`, without the headings that nothing follows.
pub(crate) fn rendered<'a>(
    blocks: Vec<Block<'a>>,
    mut render: impl FnMut(Block<'a>) -> Option<String>,
) -> String {
    let (mut text, mut heading) = (String::new(), None);
    for block in blocks {
        match (matches!(block, Block::Heading(_)), render(block)) {
            (true, rendered) => heading = rendered,
            (false, Some(body)) => text.extend(heading.take().into_iter().chain([body])),
            (false, None) => {}
        }
    }
    text
}
