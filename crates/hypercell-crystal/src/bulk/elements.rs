//! Element symbols, as files spell them.

const SYMBOLS: &str = "H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn \
    Ga Ge As Se Br Kr Rb Sr Y Zr Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe Cs Ba La Ce Pr Nd Pm Sm Eu Gd \
    Tb Dy Ho Er Tm Yb Lu Hf Ta W Re Os Ir Pt Au Hg Tl Pb Bi Po At Rn Fr Ra Ac Th Pa U Np Pu Am Cm Bk Cf \
    Es Fm Md No Lr Rf Db Sg Bh Hs Mt Ds Rg Cn Nh Fl Mc Lv Ts Og X";

/// The symbol of an atom whose element the file does not give.
pub(crate) const UNKNOWN: &str = "X";

/// The element with this symbol, in any letter case.
pub(crate) fn exact(symbol: &str) -> Option<&'static str> {
    SYMBOLS.split(' ').find(|known| known.eq_ignore_ascii_case(symbol))
}

/// The letters that a label starts with.
pub(crate) fn leading_letters(label: &str) -> &str {
    label.split(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or_default()
}

/// The element that a label such as `Fe3+`, `O12` or `Ow` starts with. Where one letter and two
/// both name an element, as in `CA1`, the elements of the formula decide, and else two letters.
pub(crate) fn in_label(label: &str, formula: &[&str]) -> Option<&'static str> {
    let letters = leading_letters(label);
    if letters.eq_ignore_ascii_case("wat") {
        return Some("O");
    }
    let [two, one] = [2, 1].map(|length| letters.get(..length).and_then(exact));
    let listed = |symbol: &&str| formula.contains(symbol);
    let deuterium = letters.eq_ignore_ascii_case("d").then_some("H");
    two.filter(listed).or(one.filter(listed)).or(two).or(one).or(deuterium)
}

/// Whether a label in capitals, such as `CA1`, may as well be a carbon atom's as a calcium atom's:
/// it may, if the file has others like `C1` or `CB1`. `stems` holds all labels' leading letters.
pub(crate) fn is_ambiguous(label: &str, stems: &std::collections::BTreeSet<&str>) -> bool {
    let stem = leading_letters(label);
    let (Some(one), Some(two)) = (stem.get(..1), stem.get(..2)) else { return false };
    let is_one_letter = |other: &str| other.get(..2).and_then(exact).is_none();
    let mut siblings = stems.range(one..).copied().take_while(|other| other.starts_with(one));
    two == two.to_uppercase() && exact(one).and(exact(two)).is_some() && siblings.any(is_one_letter)
}
