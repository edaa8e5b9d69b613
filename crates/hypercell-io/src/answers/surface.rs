//! The cell on a crystal plane.

use crate::answers::Answer;
use crate::document::Document;
use crate::failure::Result;
use crate::output::text::{Text, direction};
use crate::picture;
use hypercell_crystal::Surface;
use std::io;

pub struct SurfaceAnswer(pub Surface);

impl Answer for SurfaceAnswer {
    fn document(&self) -> Document<'_> {
        let surface = &self.0;
        (Document::result("surface").with("miller", surface.miller.hkl()))
            .with_some("hkil", surface.uvtw.map(|_| surface.miller.hkil()))
            .with("uvw", surface.uvw)
            .with("denominator", surface.denominator)
            .with_some("uvtw", surface.uvtw)
            .with_some("uvtw_denominator", surface.uvtw.map(|_| 3 * surface.denominator))
            .with("cartesian", surface.cartesian)
            .with("layer_spacing", surface.layer_spacing)
            .with("area", surface.area)
            .with("volume", surface.volume)
            .with("tilt_deg", surface.tilt_deg)
            .with("layers", surface.layers)
            .with("atoms", surface.atoms)
            .with("thickness", surface.thickness)
            .with("vacuum", surface.vacuum)
            .with("slab_cell", surface.slab_lattice.vectors())
            .with("rotation", surface.rotation)
    }

    fn write_text(&self, text: &mut Text<'_>) -> io::Result<()> {
        let surface = &self.0;
        writeln!(text, "Cell on {}, in the axes of the given cell:", surface.miller)?;
        let axes = surface.uvw.map(|axis| direction(&axis, surface.denominator));
        let width = axes.iter().map(String::len).max().unwrap_or(0);
        for (i, name) in ["a", "b", "c"].into_iter().enumerate() {
            let length = surface.cartesian[i].iter().map(|x| x * x).sum::<f64>().sqrt();
            let four = surface
                .uvtw
                .map(|uvtw| format!("  = {}", direction(&uvtw[i], 3 * surface.denominator)));
            writeln!(
                text,
                "  {name} = {:width$}  {length:9.4} Å{}",
                axes[i],
                four.unwrap_or_default()
            )?;
        }
        writeln!(text, "Angle of a and b  {:.3}°", surface.slab_lattice.parameters()[5])?;
        writeln!(text, "Tilt of c         {:.3}°", surface.tilt_deg)?;
        writeln!(text, "Layer spacing     {:.4} Å", surface.layer_spacing)?;
        writeln!(text, "Area              {:.4} Å²", surface.area)?;
        writeln!(text, "Volume            {:.4} Å³", surface.volume)?;
        writeln!(
            text,
            "Layers            {}\nAtoms             {}",
            surface.layers, surface.atoms
        )?;
        if surface.layers > 1 || surface.vacuum.is_some() {
            writeln!(text, "Slab thickness    {:.4} Å", surface.thickness)?;
        }
        surface.vacuum.map_or(Ok(()), |gap| {
            writeln!(
                text,
                "Vacuum            {gap:.4} Å, in a cell {:.4} Å high",
                surface.thickness + gap
            )
        })
    }

    fn picture(&self) -> Result<String> {
        picture::surface(&self.0)
    }
}
