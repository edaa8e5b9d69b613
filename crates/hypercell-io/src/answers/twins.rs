//! Twin modes.

use crate::answers::Answer;
use crate::document::{Document, Field};
use crate::failure::Result;
use crate::output::text::{Text, joined};
use crate::picture;
use hypercell_crystal::TwinMode;
use std::io::{self, Write};

pub struct TwinsAnswer(pub Vec<TwinMode>);

impl TwinsAnswer {
    /// Every cell is one number, so that no spreadsheet takes a plane for a date or a formula.
    pub fn write_csv(&self, out: &mut impl Write) -> io::Result<()> {
        writeln!(
            out,
            "h,k,l,layer,shear,obliquity_deg,twin_index,eta1_u,eta1_v,eta1_w,eta2_u,eta2_v,eta2_w"
        )?;
        self.0.iter().try_for_each(
            |TwinMode { miller, layer, shear, obliquity_deg, twin_index, eta1, eta2, .. }| {
                let (hkl, eta1, eta2) =
                    (joined(miller.hkl(), ","), joined(eta1, ","), joined(eta2, ","));
                writeln!(out, "{hkl},{layer},{shear},{obliquity_deg},{twin_index},{eta1},{eta2}")
            },
        )
    }
}

impl Answer for TwinsAnswer {
    fn document(&self) -> Document<'_> {
        let describe = |mode: &TwinMode| {
            (Document::default().with("miller", mode.miller.hkl()).with("layer", mode.layer))
                .with("shear", mode.shear)
                .with("obliquity_deg", mode.obliquity_deg)
                .with("twin_index", mode.twin_index)
                .with("eta1", mode.eta1)
                .with("eta2", mode.eta2)
        };
        Document::result("twins").with("modes", self.0.iter().map(describe).collect::<Field>())
    }

    fn write_text(&self, text: &mut Text<'_>) -> io::Result<()> {
        if self.0.is_empty() {
            return writeln!(
                text,
                "No twin mode with a shear above zero lies within these limits."
            );
        }
        let row = |mode: &TwinMode| {
            let eta1 = joined(
                mode.eta1
                    .map(|x| if x.fract() == 0.0 { format!("{x}") } else { format!("{x:.4}") }),
                " ",
            );
            let (shear, obliquity) =
                (format!("{:.5}", mode.shear), format!("{:.3}°", mode.obliquity_deg));
            [
                mode.miller.to_string(),
                mode.layer.to_string(),
                shear,
                obliquity,
                mode.twin_index.to_string(),
                format!("[{eta1}]"),
                format!("[{}]", joined(mode.eta2, " ")),
            ]
        };
        let heading =
            ["plane", "layer", "shear", "obliquity", "index", "η1", "η2"].map(str::to_owned);
        let rows = || std::iter::once(heading.clone()).chain(self.0.iter().map(row));
        let widths = rows().fold([0; 7], |widths, row| {
            std::array::from_fn(|j| widths[j].max(row[j].chars().count()))
        });
        rows().try_for_each(|row| {
            writeln!(
                text,
                "{}",
                joined(row.iter().zip(widths).map(|(cell, width)| format!("{cell:>width$}")), "  ")
            )
        })
    }

    fn picture(&self) -> Result<String> {
        Ok(picture::twins::draw(&self.0))
    }
}
