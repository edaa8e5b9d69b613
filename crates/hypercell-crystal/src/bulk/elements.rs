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

/// The same, with `D` and `T` as hydrogen.
pub(crate) fn with_isotopes(symbol: &str) -> Option<&'static str> {
    exact(symbol).or(matches!(symbol, "D" | "d" | "T" | "t").then_some("H"))
}

/// No crystal of these has been made, so `No` or `Db` in a file is likelier to mean something else.
pub(crate) fn is_superheavy(symbol: &str) -> bool {
    symbol != UNKNOWN
        && SYMBOLS.split(' ').skip_while(|known| *known != "Fm").any(|known| known == symbol)
}

/// The element with this English name, in lower case, where its first letters would mislead.
pub(crate) fn by_name(name: &str) -> Option<&'static str> {
    const NAMES: &str = "carbon:C nitrogen:N oxygen:O hydrogen:H boron:B fluorine:F chlorine:Cl \
        sulfur:S sulphur:S phosphorus:P sodium:Na potassium:K magnesium:Mg manganese:Mn iron:Fe \
        copper:Cu silver:Ag gold:Au tin:Sn lead:Pb zinc:Zn zirconium:Zr chromium:Cr cadmium:Cd \
        arsenic:As antimony:Sb mercury:Hg platinum:Pt palladium:Pd tungsten:W niobium:Nb \
        strontium:Sr rubidium:Rb caesium:Cs cesium:Cs silicon:Si calcium:Ca titanium:Ti nickel:Ni \
        cobalt:Co lithium:Li aluminium:Al aluminum:Al";
    NAMES
        .split(' ')
        .filter_map(|pair| pair.split_once(':'))
        .find(|pair| pair.0 == name)
        .map(|pair| pair.1)
}
