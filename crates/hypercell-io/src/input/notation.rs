//! What programs print around a matrix: prompts, names, calls and marks of transposition. Each
//! means what it means in the program that writes it, and anything else is refused.

use super::tokens::{Step, Token, Tokens, after_history, refuse};
use crate::failure::quoted;

/// Calls that make a matrix of their argument, and keep its rows.
const MATRICES: &str = "matrix Matrix Mat ImmutableMatrix ImmutableDenseMatrix MutableDenseMatrix \
    ImmutableSparseMatrix SparseMatrix fmpz_mat from_matrix csr_matrix DataFrame MatrixForm TableForm";

/// The same, but a flat list stays flat, and so is its own transpose.
const ARRAYS: &str = "array asarray tensor Array list tuple";

/// Calls on a flat list.
const VECTORS: &str = "vector Vector Vec Vecsmall Col";

const TRANSPOSES: &str = "transpose Transpose mattranspose";

/// Modules that such a call may be taken from.
const MODULES: &str = "np numpy sp sympy torch jnp flint pd pandas fpylll IntegerMatrix";

/// Rings in which an integer is itself.
const RINGS: [&str; 7] =
    ["ZZ", "QQ", "Z", "Integers()", "IntegerRing()", "Rationals()", "RationalField()"];

/// Julia's types, as in `BigInt[1 2; 3 4]`.
const ELEMENT_TYPES: &str = "Int Int8 Int16 Int32 Int64 Int128 BigInt Float64 Any";

fn is_in(name: &str, list: &str) -> bool {
    list.split(' ').any(|known| known == name)
}

fn skip_digits(text: &str) -> Option<&str> {
    Some(text.trim_start_matches(|c: char| c.is_ascii_digit()))
        .filter(|rest| rest.len() < text.len())
}

/// A name such as `M` or `np.array`, and the rest.
fn split_name(text: &str) -> Option<(&str, &str)> {
    let rest = text.trim_start_matches(|c: char| c.is_alphanumeric() || "_.".contains(c));
    text.starts_with(char::is_alphabetic).then(|| text.split_at(text.len() - rest.len()))
}

/// What follows a prompt, or a name that is given a value in brackets.
fn after_label(text: &str) -> Option<&str> {
    let numbered = || {
        let rest = skip_digits(text.strip_prefix("Out[")?)?.strip_prefix(']')?;
        rest.trim_start_matches("//MatrixForm").strip_prefix(['=', ':'])
    };
    let assigned = || {
        let rest = split_name(text)?.1.trim_start_matches([' ', '\t']);
        let value = [":=", "<-", "=", ":"].iter().find_map(|sign| rest.strip_prefix(sign))?;
        // Without brackets, `Rows: 3` is a title rather than a vector with a name.
        let start = value.trim_start_matches([' ', '\t']);
        (start.starts_with(['[', '(', '{']) || split_call(start).is_some()).then_some(value)
    };
    after_history(text).or_else(numbered).or_else(assigned)
}

/// The name of a call, and the rest from its bracket on.
fn split_call(text: &str) -> Option<(&str, &str)> {
    let (name, rest) = split_name(text)?;
    let spaced = rest.trim_start_matches(' ');
    if spaced.starts_with("([") {
        return Some((name, spaced));
    }
    let inside = rest.strip_prefix(['(', '['])?.trim_start_matches(' ');
    let line = inside.split('\n').next().unwrap_or_default();
    let starts_numbers = |part: &str| {
        part.trim_start().chars().next().is_none_or(|c| c.is_ascii_digit() || "+-−".contains(c))
    };
    let holds_data =
        line.trim_end().is_empty() || line.split(['[', '{', '(']).skip(1).any(starts_numbers);
    let is_number = inside.starts_with(|c: char| c.is_ascii_digit() || c == '-');
    (holds_data || (is_number && (name == "Mat" || is_in(name, ELEMENT_TYPES))))
        .then_some((name, rest))
}

/// The sizes in Julia's `2×3 Matrix{Int64}:` or `3-element Vector{Int64}:`, and what follows.
fn after_summary(text: &str) -> Option<(Size, &str)> {
    let count = |text: &'_ str| text[..text.len() - skip_digits(text)?.len()].parse().ok();
    let (rows, rest) = (count(text)?, skip_digits(text)?);
    let (columns, rest) = match rest.strip_prefix("-element") {
        Some(rest) => (None, rest),
        None => rest
            .strip_prefix(['×', 'x'])
            .and_then(|rest| Some((Some(count(rest)?), skip_digits(rest)?)))?,
    };
    let (kind, rest) = rest.split_once('\n')?;
    let is_plain = |part: &str| {
        let name = part.split(['}', ',']).next().unwrap_or_default();
        is_in(name, ELEMENT_TYPES) || name == "Vector"
    };
    let is_dense = ["Matrix{", "Vector{", "Array{"].iter().any(|name| kind.contains(name))
        && kind.split('{').skip(1).all(is_plain);
    (kind.starts_with(' ') && is_dense && kind.trim_end().ends_with(':'))
        .then_some((Size { rows, columns }, rest))
}

/// Whether a line is the start of the data, though it holds words.
pub(super) fn starts_data(text: &str) -> bool {
    let text = text.trim_start_matches([' ', '\t']);
    after_label(text).is_some() || split_call(text).is_some() || after_summary(text).is_some()
}

#[derive(Clone, Copy)]
struct Size {
    rows: usize,
    columns: Option<usize>,
}

struct Call<'a> {
    /// Without its module.
    name: &'a str,
    is_sympy: bool,
    closer: char,
    size: Option<Size>,
    offset: usize,
}

/// The numbers between the brackets, and how the notation has arranged them.
#[derive(Clone, Copy)]
pub(super) struct Arrangement {
    pub height: usize,
    pub width: usize,
    /// Whether the rows stand in brackets of their own.
    pub is_nested: bool,
    /// Whether the matrix meant is the transpose of those rows.
    pub is_transposed: bool,
}

pub(super) struct Notation<'a> {
    text: &'a str,
    /// From the outermost.
    calls: Vec<Call<'a>>,
    summary: Option<(Size, usize)>,
    /// The offset of the first number or bracket.
    pub body: usize,
}

impl<'a> Notation<'a> {
    /// Reads up to the numbers.
    pub fn open(text: &'a str, start: usize) -> Step<Self> {
        let mut notation = Self { text, calls: Vec::new(), summary: None, body: start };
        let at = |rest: &str| text.len() - rest.len();
        let mut rest = text[start..].trim_start();
        if let Some((size, after)) = after_summary(rest) {
            (notation.summary, notation.body) = (Some((size, at(rest))), at(after));
            return Ok(notation);
        }
        while let Some(after) = after_label(rest) {
            rest = after.trim_start();
            notation.body = at(rest);
        }
        while let Some((path, bracketed)) = split_call(rest) {
            if is_in(path, ELEMENT_TYPES) && bracketed.starts_with('[') {
                notation.body = at(bracketed);
                break;
            }
            let (module, name) = path.rsplit_once('.').unwrap_or(("np", path));
            let is_known =
                [MATRICES, ARRAYS, VECTORS, TRANSPOSES].iter().any(|list| is_in(name, list));
            if !is_known || !module.split('.').all(|module| is_in(module, MODULES)) {
                let name = quoted(path);
                return refuse(
                    at(rest),
                    format!(
                        "{name} is no notation that is read here, and may change the matrix: give the entries themselves, as in [[1, 2], [3, 4]]"
                    ),
                );
            }
            let closer = if bracketed.starts_with('(') { ')' } else { ']' };
            let (size, after) = leading_arguments(name, bracketed[1..].trim_start())
                .map_err(|(rest, message)| (at(rest), message))?;
            let is_sympy = matches!(module, "sp" | "sympy");
            notation.calls.push(Call { name, is_sympy, closer, size, offset: at(rest) });
            rest = after;
            notation.body = at(rest);
        }
        Ok(notation)
    }

    /// Whether each row may be an argument of its own, as in Maxima's `matrix([1, 2], [3, 4])`.
    pub fn takes_rows(&self) -> bool {
        self.calls.last().is_none_or(|call| call.name == "matrix" && call.size.is_none())
    }

    pub fn is_in_call(&self) -> bool {
        !self.calls.is_empty()
    }

    /// Reads what follows the numbers from `end` on, and applies it all to their arrangement.
    pub fn close(mut self, end: usize, mut shape: Arrangement) -> Step<Arrangement> {
        if let Some((size, offset)) = self.summary {
            size.require(&shape, offset)?;
        }
        let mut rest = &self.text[end..];
        let mut is_matrix = shape.height > 1 || shape.is_nested;
        loop {
            rest = skip_remarks(rest);
            let offset = self.text.len() - rest.len();
            let strip = |marks: &[&str]| marks.iter().find_map(|mark| rest.strip_prefix(mark));
            if let Some(after) = strip(&["~", "'", ".'", "’"]) {
                if shape.is_nested {
                    return refuse(
                        offset,
                        "in GP and MATLAB these brackets make no matrix to transpose: write it like [1, 2; 3, 4]",
                    );
                }
                (shape.is_transposed, is_matrix, rest) = (!shape.is_transposed, true, after);
            } else if let Some(after) = strip(&[".transpose()", ".T", "^T", "ᵀ"])
                .or_else(|| after_postfix(rest, "Transpose"))
            {
                shape.is_transposed ^= is_matrix || !rest.starts_with(['.', '/']);
                rest = after;
            } else if let Some(after) =
                after_postfix(rest, "MatrixForm").or_else(|| after_postfix(rest, "TableForm"))
            {
                rest = after;
            } else if let Some(after) =
                self.calls.last().and_then(|call| after_type(rest).strip_prefix(call.closer))
            {
                if let Some(call) = self.calls.pop() {
                    call.apply(&mut shape, &mut is_matrix)?;
                }
                rest = after;
            } else if let Some(after) = strip(&[";", ","]).filter(|_| self.calls.is_empty()) {
                rest = after;
            } else if let (true, Some(call)) = (rest.is_empty(), self.calls.last()) {
                return refuse(call.offset, "this call is never closed");
            } else if rest.is_empty() {
                return Ok(shape);
            } else {
                let rest = quoted(rest.lines().next().unwrap_or_default());
                return refuse(
                    offset,
                    format!(
                        "{rest} is not understood after a matrix, and may change it: give one matrix, with its entries worked out"
                    ),
                );
            }
        }
    }
}

/// Whether Mathematica's `// Function` or Python's `// 2` comes next, rather than a comment.
pub(super) fn is_postfix(text: &str) -> bool {
    let line = text.trim_start_matches(' ').strip_prefix("//").and_then(|rest| rest.lines().next());
    let word = line
        .and_then(|line| line.split("//").next())
        .unwrap_or_default()
        .trim()
        .trim_end_matches(';');
    word.starts_with(|c: char| c.is_ascii_uppercase() || c.is_ascii_digit())
        && word.chars().all(char::is_alphanumeric)
}

fn after_postfix<'t>(text: &'t str, name: &str) -> Option<&'t str> {
    text.strip_prefix("//")?.trim_start().strip_prefix(name)
}

fn skip_remarks(text: &str) -> &str {
    let is_blank =
        |token| matches!(token, Token::Space | Token::Tab | Token::NarrowSpace | Token::LineEnd);
    let mut tokens = Tokens::new(text, 0);
    tokens
        .find(|&(at, token)| {
            !is_blank(token) || text[at..].starts_with("//") && is_postfix(&text[at..])
        })
        .map_or("", |(at, _)| &text[at..])
}

/// Skips a last comma, and a `dtype` that holds integers as they are.
fn after_type(text: &str) -> &str {
    let Some(rest) = text.strip_prefix(',').map(str::trim_start) else { return text };
    let typed = || {
        let value = rest.strip_prefix("dtype")?.trim_start().strip_prefix('=')?.trim_start();
        let (path, after) = split_name(value.trim_start_matches(['\'', '"']))?;
        let name =
            path.rsplit('.').next()?.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
        is_in(name, "object O int uint long longlong ulonglong float double")
            .then(|| after.trim_start_matches(['\'', '"']).trim_start())
    };
    typed().unwrap_or(rest)
}

/// Skips the ring, and reads the sizes, as in `matrix(ZZ, 2, 3, [`. An error holds the text from
/// its place on.
fn leading_arguments<'t>(
    name: &str,
    text: &'t str,
) -> Result<(Option<Size>, &'t str), (&'t str, String)> {
    let after_comma = |rest: &'t str| rest.trim_start().strip_prefix(',').map(str::trim_start);
    let count = |text: &'t str| {
        let rest = skip_digits(text)?;
        Some((text[..text.len() - rest.len()].parse().ok()?, after_comma(rest)?))
    };
    let rest = RINGS.iter().find_map(|ring| after_comma(text.strip_prefix(ring)?)).unwrap_or(text);
    let (size, rest) = match count(rest).map(|(rows, rest)| (rows, rest, count(rest))) {
        Some((rows, _, Some((columns, rest)))) => {
            (Some(Size { rows, columns: Some(columns) }), rest)
        }
        // One size counts the rows in Sage, but the columns in Magma, which writes `Matrix`.
        Some((rows, rest, None)) if name == "matrix" => (Some(Size { rows, columns: None }), rest),
        _ => (None, rest),
    };
    let is_call =
        split_call(rest).is_some_and(|(inner, _)| !["GF", "Zmod", "Integers"].contains(&inner));
    if rest.starts_with(['[', '(', '{']) || is_call || (name == "Mat" && size.is_none()) {
        return Ok((size, rest));
    }
    let argument = quoted(rest.split(['[', '\n']).next().unwrap_or_default());
    Err((
        rest,
        format!(
            "{argument} is not understood here, and may change the matrix: give its rows over the integers, as in [[1, 2], [3, 4]]"
        ),
    ))
}

impl Size {
    fn require(self, shape: &Arrangement, offset: usize) -> Step<()> {
        if self.rows == shape.height && self.columns.is_none_or(|columns| columns == shape.width) {
            return Ok(());
        }
        let (height, width) = (shape.height, shape.width);
        refuse(
            offset,
            format!(
                "the size given here is not that of the {height}×{width} entries that follow: give them all"
            ),
        )
    }
}

impl Call<'_> {
    fn apply(&self, shape: &mut Arrangement, is_matrix: &mut bool) -> Step<()> {
        let is_line = shape.height <= 1 && !shape.is_nested;
        if let Some(size) = self.size {
            if !*is_matrix && size.rows > 0 && shape.width.is_multiple_of(size.rows) {
                (shape.height, shape.width, *is_matrix) =
                    (size.rows, shape.width / size.rows, true);
            }
            if shape.is_transposed {
                return refuse(
                    self.offset,
                    "a size and a transpose do not go together: give the rows",
                );
            }
            size.require(shape, self.offset)?;
        }
        match self.name {
            name if is_in(name, TRANSPOSES) => {
                // NumPy and Mathematica leave a flat list as it is.
                shape.is_transposed ^= *is_matrix || name == "mattranspose";
            }
            name if (is_in(name, VECTORS) && !is_line) || (name == "Mat" && shape.is_nested) => {
                return refuse(
                    self.offset,
                    format!(
                        "{} does not keep these rows as they are: give the matrix without it",
                        quoted(name)
                    ),
                );
            }
            name if is_in(name, VECTORS) => {
                (shape.is_transposed, *is_matrix) = (name == "Col", true)
            }
            name if is_in(name, MATRICES) => {
                // SymPy makes a column of a flat list.
                shape.is_transposed |= self.is_sympy && !*is_matrix;
                *is_matrix = true;
            }
            _ => {}
        }
        Ok(())
    }
}
