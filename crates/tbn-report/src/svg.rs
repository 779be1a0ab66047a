//! The few shapes that the figures are drawn with.

use std::ops::{Add, Mul, Sub};

use crate::text::escape;

pub const BLUE: &str = "#0072b2";
pub const VERMILION: &str = "#d55e00";
pub const ORANGE: &str = "#e69f00";
pub const GREEN: &str = "#009e73";
pub const PURPLE: &str = "#cc79a7";
pub const SKY: &str = "#56b4e9";
pub const HIGHLIGHT: &str = "#f0e442";
pub const NAVY: &str = "#28456c";
pub const INK: &str = "#1c2430";
pub const GREY: &str = "#667085";
pub const PALE: &str = "#e9edf2";
pub const FONT: &str = "Helvetica, Arial, sans-serif";

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Point(pub f64, pub f64);

impl Point {
    pub fn polar(radius: f64, angle: f64) -> Self {
        Self(radius * angle.cos(), radius * angle.sin())
    }

    pub fn length(self) -> f64 {
        self.0.hypot(self.1)
    }

    pub fn unit(self) -> Self {
        self * (1.0 / self.length().max(1e-9))
    }

    /// Turned by a quarter.
    pub fn across(self) -> Self {
        Self(-self.1, self.0)
    }
}

impl Add for Point {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }
}

impl Sub for Point {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0, self.1 - other.1)
    }
}

impl Mul<f64> for Point {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self(self.0 * factor, self.1 * factor)
    }
}

impl std::fmt::Display for Point {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:.1} {:.1}", self.0, self.1)
    }
}

/// How a text is set.
#[derive(Clone, Copy)]
pub struct Label {
    pub size: f64,
    pub colour: &'static str,
    /// `start`, `middle` or `end`.
    pub anchor: &'static str,
    /// Whether it reads from bottom to top.
    pub upright: bool,
}

impl Label {
    pub fn new(size: f64, anchor: &'static str) -> Self {
        Self { size, colour: INK, anchor, upright: false }
    }

    pub fn coloured(self, colour: &'static str) -> Self {
        Self { colour, ..self }
    }

    pub fn upright(self) -> Self {
        Self { upright: true, ..self }
    }
}

#[derive(Default)]
pub struct Svg {
    body: String,
}

impl Svg {
    /// `style` holds attributes, and never users' text.
    pub fn rect(&mut self, Point(x, y): Point, Point(width, height): Point, style: &str) {
        self.body += &format!(
            r#"<rect x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" {style}/>"#
        );
    }

    pub fn fill(&mut self, corner: Point, size: Point, colour: &str) {
        self.rect(corner, size, &format!(r#"fill="{colour}""#));
    }

    pub fn stroke(&mut self, path: &str, colour: &str, width: f64, style: &str) {
        if !path.is_empty() {
            self.body += &format!(
                r#"<path d="{path}" fill="none" stroke="{colour}" stroke-width="{width:.2}" {style}/>"#
            );
        }
    }

    /// Fills the closed `path`. Its outline shows where it has no width.
    pub fn shade(&mut self, path: &str, colour: &str) {
        self.body +=
            &format!(r#"<path d="{path}" fill="{colour}" stroke="{colour}" stroke-width="2"/>"#);
    }

    /// Dots of one colour and size. `path` is a `M x y h0` for each.
    pub fn dots(&mut self, path: &str, colour: &str, diameter: f64) {
        self.stroke(path, colour, diameter, r#"stroke-linecap="round""#);
    }

    pub fn arrowhead(&mut self, tip: Point, direction: Point, length: f64, colour: &str) {
        let (base, wing) = (tip - direction * length, direction.across() * (0.42 * length));
        self.body +=
            &format!(r#"<path d="M{tip}L{}L{}z" fill="{colour}"/>"#, base + wing, base - wing);
    }

    /// `at` is on the text's middle line.
    pub fn text(&mut self, at: Point, text: &str, Label { size, colour, anchor, upright }: Label) {
        let turn =
            if upright { format!(r#" transform="rotate(-90 {at})""#) } else { String::new() };
        let (x, y, text) = (at.0, at.1 + 0.35 * size, escape(text));
        self.body += &format!(
            r#"<text x="{x:.1}" y="{y:.1}" font-size="{size:.1}" fill="{colour}" text-anchor="{anchor}"{turn}>{text}</text>"#
        );
    }

    pub fn finish(self, Point(width, height): Point, title: &str) -> String {
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" \
             viewBox=\"0 0 {width:.0} {height:.0}\" font-family=\"{FONT}\" role=\"img\">\
             <title>{}</title><rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>{}</svg>\n",
            escape(title),
            self.body
        )
    }
}
