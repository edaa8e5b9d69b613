//! The operations of a space group that a CIF only names, from moyo's table of 530 settings.

use super::operation::{self, Operation};
use super::syntax::{Block, Value};
use super::tags::{NUMBER, REFERENCE_SYMBOL, SETTING, SYMBOL};
use crate::bulk::lattice::Vector;
use crate::bulk::symmetry;
use crate::{Lattice, Site};
use moyo::data::{HallSymbol, HallSymbolEntry, hall_symbol_entry};

/// The symbols from before the double glide plane `e`, where they tell settings apart that share
/// the new one: by number, in the order of `AXES`.
const OLD_GLIDES: [(i32, [&str; 6]); 3] = [
    (39, ["abm2", "bma2", "b2cm", "c2mb", "cm2a", "ac2m"]),
    (67, ["cmma", "cmmb", "abmm", "acmm", "bmcm", "bmam"]),
    (68, ["ccca", "cccb", "abaa", "acaa", "bbcb", "bbab"]),
];
const AXES: [&str; 6] = ["", "ba-c", "cab", "-cba", "bca", "a-cb"];

/// A Hermann–Mauguin symbol or a number.
pub(super) struct Name<'a> {
    pub value: Value<'a>,
    /// The settings that it may mean; none if it is not known.
    pub entries: Vec<HallSymbolEntry>,
    /// Whether it says which origin or axes are meant, as `:1` and `:H` do.
    pub has_setting: bool,
    /// Whether it also stands for the other settings of its type.
    pub is_type: bool,
}

pub(super) fn table() -> impl Iterator<Item = HallSymbolEntry> {
    (1..).map_while(hall_symbol_entry)
}

fn squeeze(symbol: &str) -> String {
    symbol
        .to_lowercase()
        .replace('\u{2212}', "-")
        .replace(|c: char| c.is_whitespace() || "_()".contains(c), "")
}

/// Symbols first, then numbers.
pub(super) fn names<'a>(block: &Block<'a>) -> Vec<Name<'a>> {
    let setting = block.value(&SETTING).map(|code| squeeze(code.text)).unwrap_or_default();
    let symbol = |value: Value<'a>, is_type| {
        let text = with_plain_setting(&squeeze(value.text));
        let entries = by_symbol(&text, &setting);
        let stem = text.split(':').next().unwrap_or_default();
        let has_setting = entries.len() < by_symbol(stem, "").len()
            || by_symbol(&format!("{stem}:"), "").is_empty();
        Name { value, entries, has_setting, is_type }
    };
    let number = |value: Value<'a>| {
        let entries = by_number(value.text.trim(), &setting);
        Name { value, entries, has_setting: !setting.is_empty(), is_type: true }
    };
    let symbols = block.values(&SYMBOL).map(|value| symbol(value, false));
    let references = block.values(&REFERENCE_SYMBOL).map(|value| symbol(value, true));
    symbols.chain(references).chain(block.values(&NUMBER).map(number)).collect()
}

/// Turns words such as `origin choice 2` into `:2`.
fn with_plain_setting(symbol: &str) -> String {
    let words = [
        ("originchoice", ":"),
        ("origin", ":"),
        ("setting", ":"),
        ("hexagonalaxes", ":h"),
        ("rhombohedralaxes", ":r"),
    ];
    let plain = words.iter().fold(symbol.to_owned(), |text, (word, sign)| text.replace(word, sign));
    plain.replace(",:", ":").replace("::", ":")
}

/// The operations of the axes that fit the cell best, once for each origin. Among equal fits the
/// table's order decides, which prefers the unique axis b.
pub(super) fn best_fitting(entries: &[HallSymbolEntry], lattice: &Lattice) -> Vec<Vec<Operation>> {
    let misfit = |group: &Vec<Operation>| operation::misfit(group, lattice);
    let mut groups: Vec<_> = entries.iter().map(|entry| (entry, operations(entry))).collect();
    let least = groups.iter().map(|(_, group)| misfit(group)).fold(f64::INFINITY, f64::min);
    groups.retain(|(_, group)| misfit(group) <= least + 1e-9);
    groups.dedup_by_key(|(entry, _)| entry.setting.starts_with('2'));
    groups.into_iter().take(2).map(|(_, group)| group).collect()
}

/// The type of a group in any setting, as that of a crystal with no symmetry but it.
pub(super) fn number_of(group: &[Operation], lattice: &Lattice) -> Option<i32> {
    const GENERAL: [[f64; 3]; 3] =
        [[0.1093, 0.2377, 0.3719], [0.4421, 0.0613, 0.1877], [0.2957, 0.4139, 0.0337]];
    let orbit = |(start, species): (&'static [f64; 3], usize)| {
        group.iter().map(move |each| Site::new(each.apply(&Vector::from(*start)).into(), species))
    };
    let lattice = symmetry::symmetrized(lattice, group.iter().map(|each| each.rotation))?;
    let sites: Vec<Site> = GENERAL.iter().zip(0..).flat_map(orbit).collect();
    let is_small = group.len() <= 192;
    is_small
        .then(|| symmetry::find(&lattice, &sites, 1e-5 * lattice.volume().cbrt()).ok())?
        .map(|found| found.number)
}

pub(super) fn is_standard(entry: &HallSymbolEntry) -> bool {
    ["", "1", "2", "b", "b1", "c", "c1", "H", "R"].contains(&entry.setting)
}

fn has_setting(entry: &HallSymbolEntry, code: &str) -> bool {
    let code = match code {
        "s" => "1",
        "z" => "2",
        code => code.trim_end_matches("abc"),
    };
    entry.setting.to_lowercase().starts_with(code)
}

fn by_number(number: &str, setting: &str) -> Vec<HallSymbolEntry> {
    // A bare number means the standard axes.
    let is_meant = |entry: &HallSymbolEntry| !setting.is_empty() || is_standard(entry);
    table()
        .filter(|entry| {
            number.parse() == Ok(entry.number) && has_setting(entry, setting) && is_meant(entry)
        })
        .collect()
}

fn by_symbol(symbol: &str, setting: &str) -> Vec<HallSymbolEntry> {
    let matching = |symbol: &str, setting: &str| -> Vec<_> {
        table()
            .filter(|entry| {
                has_setting(entry, setting) && spellings(entry).iter().any(|name| name == symbol)
            })
            .collect()
    };
    if let Some((symbol, setting)) = symbol.split_once(':') {
        return matching(symbol, setting);
    }
    let plain = matching(symbol, setting);
    // Older files append S or Z for the origin, and H or R for the axes.
    match symbol.strip_suffix(['s', 'z', 'h', 'r']).filter(|_| plain.is_empty()) {
        Some(stem) => matching(stem, &symbol[stem.len()..]),
        None => plain,
    }
}

fn spellings(entry: &HallSymbolEntry) -> Vec<String> {
    let short = match entry.number {
        // The table gives every monoclinic setting the standard short symbol.
        3..=15 => {
            squeeze(&entry.hm_full.split(' ').filter(|part| *part != "1").collect::<String>())
        }
        _ => squeeze(entry.hm_short),
    };
    let mut names = vec![squeeze(entry.hm_full)];
    if entry.number >= 200 {
        names.push(short.replace("-3", "3"));
    }
    // In these two groups the old letters differ only in name; in the others, in origin too.
    if [41, 64].contains(&entry.number) {
        names.extend(["a", "b", "c"].map(|glide| short.replace('e', glide)));
    }
    let axes = AXES.iter().position(|axes| *axes == entry.setting.trim_start_matches(['1', '2']));
    let old = OLD_GLIDES.iter().find(|(number, _)| *number == entry.number);
    names.extend(old.zip(axes).map(|((_, symbols), i)| symbols[i].to_owned()));
    names.push(short);
    names
}

pub(super) fn operations(entry: &HallSymbolEntry) -> Vec<Operation> {
    let Some(symbol) = HallSymbol::from_hall_number(entry.hall_number) else { return Vec::new() };
    let cosets = symbol.traverse();
    let centred = |shift| {
        cosets
            .iter()
            .map(move |each| Operation::new(each.rotation.cast(), each.translation + shift))
    };
    entry.centering.lattice_points().into_iter().flat_map(centred).collect()
}
