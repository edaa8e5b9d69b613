//! Hall symbols, as International Tables B, A1.4.2, defines them. moyo's parser is for its own
//! table, and panics on what users write.

use super::operation::Operation;
use crate::bulk::lattice::Vector;
use nalgebra::Matrix3;

/// The group of a symbol such as `-P 2ybc` or `P 31 2 (x,y,z+1/3)`; `None` if it is none.
pub(super) fn expand(symbol: &str) -> Option<Vec<Operation>> {
    let symbol = symbol.to_lowercase().replace('=', "\"").replace('^', "'").replace('_', " ");
    let (body, change) = match symbol.split_once('(') {
        Some((body, rest)) => (body, change_of_basis(rest.trim_end().strip_suffix(')')?)?),
        None => (&*symbol, Operation::identity()),
    };
    let mut words = body.split_whitespace();
    let lattice = words.next()?;
    let shifts = centring(lattice.strip_prefix('-').unwrap_or(lattice))?;
    let edges = [Vector::x(), Vector::y(), Vector::z()];
    let mut generators: Vec<Operation> =
        shifts.into_iter().chain(edges).map(|t| Operation::new(Matrix3::identity(), t)).collect();
    if lattice.starts_with('-') {
        generators.push(Operation::new(-Matrix3::identity(), Vector::zeros()));
    }
    let mut before = None;
    for (position, word) in words.enumerate() {
        let (generator, turn) = generator(word, position, before)?;
        generators.push(generator);
        before = Some(turn);
    }
    before?;
    let back = change.rotation.try_inverse()?;
    let changed = |each: &Operation| {
        let rotation = change.rotation * each.rotation * back;
        let translation = change.apply(&each.translation) - rotation * change.translation;
        Operation::new(rotation, translation).tidied()
    };
    Operation::generate(&generators.iter().map(changed).collect::<Option<Vec<_>>>()?)
}

/// An operation, or three twelfths that shift the origin.
fn change_of_basis(text: &str) -> Option<Operation> {
    if text.contains(',') {
        return Operation::parse_affine(text);
    }
    let twelfths = text.split_whitespace().map(|word| word.parse::<i8>().ok().map(f64::from));
    let twelfths: [f64; 3] = twelfths.collect::<Option<Vec<_>>>()?.try_into().ok()?;
    Some(Operation::new(Matrix3::identity(), Vector::from(twelfths) / 12.0))
}

fn centring(letter: &str) -> Option<Vec<Vector>> {
    let sixths: &[[i8; 3]] = match letter {
        "p" => &[],
        "a" => &[[0, 3, 3]],
        "b" => &[[3, 0, 3]],
        "c" => &[[3, 3, 0]],
        "i" => &[[3, 3, 3]],
        "f" => &[[0, 3, 3], [3, 0, 3]],
        "r" => &[[4, 2, 2]],
        "s" => &[[2, 2, 4]],
        "t" => &[[2, 4, 2]],
        "h" => &[[4, 2, 0]],
        _ => return None,
    };
    Some(sixths.iter().map(|t| Vector::from(t.map(f64::from)) / 6.0).collect())
}

/// The order of a rotation, and the cell edge that it is about or across.
#[derive(Clone, Copy)]
struct Turn {
    order: u32,
    edge: usize,
}

fn generator(word: &str, position: usize, before: Option<Turn>) -> Option<(Operation, Turn)> {
    let mut marks = word.strip_prefix('-').unwrap_or(word).chars();
    let order = marks.next()?.to_digit(10)?;
    let (mut edge, mut diagonal, mut screw, mut translation) = (None, None, 0, Vector::zeros());
    for mark in marks {
        match mark {
            'x' | 'y' | 'z' if edge.is_none() => edge = "xyz".find(mark),
            '\'' | '"' | '*' if diagonal.is_none() => diagonal = Some(mark),
            'a' | 'b' | 'c' => translation["abc".find(mark)?] += 0.5,
            'u' | 'v' | 'w' => translation["uvw".find(mark)?] += 0.25,
            'n' => translation += Vector::repeat(0.5),
            'd' => translation += Vector::repeat(0.25),
            _ if screw == 0 => screw = mark.to_digit(order.clamp(2, 6))?,
            _ => return None,
        }
    }
    // An axis that is left out follows from the place in the symbol.
    match (edge.or(diagonal.map(|_| 0)), position, order, before.map(|turn| turn.order)) {
        (Some(_), ..) | (_, 0, ..) | (_, _, 1, _) => {}
        (_, 1, 2, Some(2 | 4)) => edge = Some(0),
        (_, 1, 2, Some(3 | 6)) => diagonal = Some('\''),
        (_, 2, 3, _) => diagonal = Some('*'),
        _ => return None,
    }
    let edge = edge.or(before.map(|turn| turn.edge)).unwrap_or(2);
    let about_z = match (order, diagonal) {
        (1, None) => "x,y,z",
        (2, None) => "-x,-y,z",
        (3, None) => "-y,x-y,z",
        (4, None) => "-y,x,z",
        (6, None) => "x-y,x,z",
        (2, Some('\'')) if screw == 0 => "-y,-x,-z",
        (2, Some('"')) if screw == 0 => "y,x,-z",
        (3, Some('*')) if screw == 0 => "z,x,y",
        _ => return None,
    };
    let about_z = Operation::parse_affine(about_z)?.rotation;
    let rotation = Matrix3::from_fn(|i, j| about_z[((i + 5 - edge) % 3, (j + 5 - edge) % 3)]);
    translation[edge] += f64::from(screw) / f64::from(order);
    let rotation = if word.starts_with('-') { -rotation } else { rotation };
    let edge = if diagonal == Some('*') { 2 } else { edge };
    Some((Operation::new(rotation, translation), Turn { order, edge }))
}

#[cfg(test)]
mod tests {
    use super::super::{operation::same_group, space_group};

    #[test]
    fn every_tabulated_symbol_gives_the_tables_group() {
        for entry in space_group::table() {
            let found = super::expand(entry.hall_symbol).expect(entry.hall_symbol);
            assert!(same_group(&found, &space_group::operations(&entry)), "{}", entry.hall_symbol);
        }
        for broken in
            ["", "-", "P", "Q 1", "P 5", "P 2 2 2 2", "P 3 4x", "P 2 (0 0)", "P 4 (2x,y,z)"]
        {
            assert!(super::expand(broken).is_none(), "{broken}");
        }
    }
}
