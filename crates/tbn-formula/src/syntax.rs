//! Python's grammar of expressions, as a parsing expression grammar.
//!
//! Operators of one precedence make a flat chain, so a tree is only as deep as its brackets, and
//! the limit on those bounds every recursion.

use crate::error::{Result, Span, at, refuse};

const MOST_LETTERS: usize = 20_000;
const MOST_NESTING: usize = 100;
const TOO_DEEP: &str = "less nesting";

pub(crate) struct Expression {
    pub span: Span,
    pub kind: Kind,
}

pub(crate) enum Kind {
    Number(f64),
    Text(String),
    Name(String),
    /// The `:` of an index.
    Everything,
    Call(Call),
    Negated(Box<Expression>),
    /// A value, and what is done to it from left to right.
    Chain(Box<Expression>, Vec<(Span, Link)>),
}

pub(crate) enum Link {
    /// An operator, with its right side.
    Operator(String, Expression),
    Attribute(String),
    Method(Call),
    Index(Vec<Expression>),
}

pub(crate) struct Call {
    pub name: String,
    pub name_span: Span,
    /// Each argument, with its keyword if it has one.
    pub arguments: Vec<(Option<String>, Expression)>,
}

fn chain(first: Expression, links: Vec<(Span, Link)>, end: usize) -> Expression {
    match links.is_empty() {
        true => first,
        false => Expression { span: first.span.start..end, kind: Kind::Chain(first.into(), links) },
    }
}

peg::parser! {
    // Each token takes the space after it. A word processor's quotes and minus sign read as Python's.
    grammar python() for str {
        pub rule formula() -> Expression = _ whole:comparison(0) { whole }

        rule comparison(depth: usize) -> Expression
            = first:sum(depth) rest:link(<$(comparator())>, <sum(depth)>)*<,1> end:position!()
            { chain(first, rest, end) }

        rule sum(depth: usize) -> Expression
            = first:product(depth) rest:link(<$("+" / minus())>, <product(depth)>)* end:position!()
            { chain(first, rest, end) }

        rule product(depth: usize) -> Expression
            = first:signed(depth) rest:link(<$(['*' | '/' | '@'])>, <signed(depth)>)* end:position!()
            { chain(first, rest, end) }

        rule signed(depth: usize) -> Expression
            = ({? if depth <= MOST_NESTING { Ok(()) } else { Err(TOO_DEEP) } }) value:(
                spanned(<minus() _ inner:signed(depth + 1) { Kind::Negated(inner.into()) }>)
                / "+" _ inner:signed(depth + 1) { inner }
                / power(depth)
            ) { value }

        rule power(depth: usize) -> Expression
            = first:postfix(depth) rest:link(<$("**")>, <signed(depth + 1)>)*<,1> end:position!()
            { chain(first, rest, end) }

        rule postfix(depth: usize) -> Expression
            = first:atom(depth) rest:(
                start:position!() link:trailer(depth + 1) end:position!() { (start..end, link) }
            )* end:position!() { chain(first, rest, end) }

        rule trailer(depth: usize) -> Link
            = "." _ call:call(depth) { Link::Method(call) }
            / "." _ name:name() { Link::Attribute(name) }
            / "[" _ parts:(spanned(<":" _ { Kind::Everything }>) / comparison(depth)) ++ ("," _) "]" _
            { Link::Index(parts) }

        rule atom(depth: usize) -> Expression
            = start:position!() "(" _ inner:comparison(depth + 1) ")" end:position!() _
            { Expression { span: start..end, ..inner } }
            / spanned(<
                number:number() { Kind::Number(number) }
                / text:quiet!{ text() } { Kind::Text(text) }
                / module() call:call(depth + 1) { Kind::Call(call) }
                / module() name:name() { Kind::Name(name) }
            >)

        rule call(depth: usize) -> Call
            = start:position!() name:name() end:position!() "(" _
            arguments:argument(depth) ** ("," _) ("," _)? ")" _
            { Call { name, name_span: start..end, arguments } }

        rule argument(depth: usize) -> (Option<String>, Expression)
            = keyword:(name:name() "=" !"=" _ { name })? value:comparison(depth) { (keyword, value) }

        rule link(operator: rule<&'input str>, side: rule<Expression>) -> (Span, Link)
            = start:position!() sign:quiet!{ operator() } end:position!() _ right:side()
            { (start..end, Link::Operator(sign.replace('−', "-"), right)) }

        rule spanned(kind: rule<Kind>) -> Expression
            = start:position!() kind:kind() end:position!() { Expression { span: start..end, kind } }

        rule comparator() = "<=" / ">=" / "==" / "!=" / "<" / ">"
        rule minus() = ['-' | '−']
        rule module() = (("numpy." / "np.") "linalg."?)?

        rule name() -> String
            = name:$([c if c.is_alphabetic() || c == '_'] [c if c.is_alphanumeric() || c == '_']*) _
            { name.into() }

        rule digits() = ['0'..='9'] ("_"? ['0'..='9'])*
        rule number() -> f64
            = number:quiet!{$((digits() ("." digits()?)? / "." digits()) (['e' | 'E'] ['+' | '-']? digits())?)} _
            {? number.replace('_', "").parse().or(Err("a number")) }

        rule text() -> String
            = quoted(<"'">, <"'">) / quoted(<"\"">, <"\"">) / quoted(<"‘">, <"’">) / quoted(<"“">, <"”">)
        rule quoted(open: rule<()>, close: rule<()>) -> String
            = open() letters:("\\" c:[_] { c } / !close() c:[_] { c })* close() _
            { letters.into_iter().collect() }

        rule _ = quiet!{ ([c if c.is_whitespace()] / "#" [^'\n']*)* }
    }
}

pub(crate) fn parse(formula: &str) -> Result<Expression> {
    if let Some((start, _)) = formula.char_indices().nth(MOST_LETTERS) {
        let cause = format!("the formula has more than {MOST_LETTERS} letters");
        return at(
            &(start..start),
            refuse(cause, "Put its numbers in an array, and sum over that"),
        );
    }
    python::formula(formula).or_else(|failure| {
        let (before, rest) = formula.split_at(failure.location.offset);
        let expects = |token| failure.expected.tokens().any(|it| it == token);
        let next = rest.chars().next();
        let (cause, remedy) = explain(before, next, expects);
        let span = before.len()..before.len() + next.map_or(0, char::len_utf8);
        at(&span, refuse(cause, remedy))
    })
}

/// The cause and the remedy of a failure between `before` and `next`.
fn explain(
    before: &str,
    next: Option<char>,
    expects: impl Fn(&'static str) -> bool,
) -> (String, &'static str) {
    // Only a value can be indexed, so an index is expected just where one has ended.
    let follows_value = expects("\"[\"");
    let closer = [("\")\"", ')'), ("\"]\"", ']')].into_iter().find(|it| expects(it.0));
    if expects(TOO_DEEP) {
        return (format!("the nesting is more than {MOST_NESTING} deep"), "Write it more flatly");
    }
    let Some(next) = next else {
        return match closer.filter(|_| follows_value) {
            Some((_, closer)) => (format!("a `{closer}` is missing"), "Close each bracket"),
            None if before.trim().is_empty() => {
                ("there is no formula".into(), "Write one, such as sum(abs(W))")
            }
            None => ("the formula ends too soon".into(), "Complete it"),
        };
    };
    let remedy = match next {
        '^' => "Write `**` for a power",
        '×' | '·' => "Write `*` for a product",
        '&' | '|' | '~' => {
            "A comparison gives 0 or 1, so write a * b for and, maximum(a, b) for or, and 1 - a for not"
        }
        '<' | '>' if follows_value => "Write a chain of comparisons as in (0 < W) * (W < 1)",
        '=' => "Write `==` to compare",
        ',' if follows_value => "Write one expression, with a point for decimals",
        '\'' | '"' | '‘' | '“' if !follows_value => "Close the quotes",
        '[' => "A formula has no lists, so give the numbers as an array",
        ':' => "Index by one gene's name, or by `:` for all",
        ')' | ']' if follows_value => "Match each bracket with one of its kind",
        _ if follows_value && (next.is_alphanumeric() || next == '(') => {
            "Write an operator before it, such as `*`; a formula has no `if`, `for` or `lambda`"
        }
        _ => "Join names, numbers and functions with + - * / ** @ or a comparison",
    };
    (format!("`{next}` cannot stand here"), remedy)
}
