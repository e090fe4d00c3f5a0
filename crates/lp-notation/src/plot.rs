//! A picture of a pair: its two PSDs stacked, its PAFs, and its matrix. It needs the
//! feature `plot`.
//!
//! ```
//! let pair = lp_core::AnyPair::parse(lp_core::Kind::Legendre, "5".parse()?, "+++-- ++-+-")?;
//! assert!(lp_notation::plot::svg(&lp_notation::Object::Pair(pair))?.starts_with(b"<svg"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::error::Error;

use itertools::Itertools;
use lp_core::{AbelianGroup, AnyMatrix, AnyPair, Complex, Kind, QuaternarySequence, dft};
use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use thiserror::Error;

use crate::object::Object;

const FONT: &str = "sans-serif";
const CHARTS_WIDTH: u32 = 860;
/// The side of the square for the matrix. An entry gets a whole number of pixels, so a matrix of
/// greater order shows only its corner.
const MATRIX_SIDE: u32 = 680;
const TITLE_HEIGHT: u32 = 44;
const MARGIN: u32 = 20;
const HEIGHT: u32 = TITLE_HEIGHT + MATRIX_SIDE + MARGIN;

/// Colours that stay distinct for colour-blind readers and in grey.
const SEQUENCE_COLOURS: [RGBColor; 2] = [RGBColor(0, 114, 178), RGBColor(230, 159, 0)];
/// For 1, i, -1 and -i.
const ENTRY_COLOURS: [RGBColor; 4] =
    [WHITE, SEQUENCE_COLOURS[1], RGBColor(20, 30, 50), SEQUENCE_COLOURS[0]];

type Area<Backend> = DrawingArea<Backend, Shift>;
type Drawn<Backend, Value = ()> =
    Result<Value, DrawingAreaErrorKind<<Backend as DrawingBackend>::ErrorType>>;
type Chart<'a, Backend> = ChartContext<'a, Backend, Cartesian2d<RangedCoordf64, RangedCoordf64>>;

/// Why a picture could not be drawn.
#[derive(Debug, Error)]
#[error("cannot draw the picture: {0}")]
pub struct PlotError(Box<dyn Error + Send + Sync>);

type Made<Value> = Result<Value, Box<dyn Error + Send + Sync>>;

/// The picture of a pair or a matrix, as the bytes of an SVG file.
pub fn svg(object: &Object) -> Result<Vec<u8>, PlotError> {
    Figure::of(object).and_then(|figure| figure.svg()).map_err(PlotError)
}

/// The picture of a pair or a matrix, as the bytes of a PNG file.
pub fn png(object: &Object) -> Result<Vec<u8>, PlotError> {
    Figure::of(object).and_then(|figure| figure.png()).map_err(PlotError)
}

struct Figure {
    pair: Option<AnyPair>,
    /// The word before "matrix".
    name: &'static str,
    order: usize,
    /// As many rows of the matrix as are shown.
    rows: Vec<QuaternarySequence>,
}

impl Figure {
    fn of(object: &Object) -> Made<Self> {
        // The font is built in, so the picture is the same on every machine.
        plotters::style::register_font(FONT, FontStyle::Normal, dejavu::sans::regular())
            .map_err(|_| "the built-in font cannot be read")?;
        let shown = MATRIX_SIDE as usize;
        let (name, order, rows) = match object {
            Object::Pair(pair) => (
                match pair.kind() {
                    Kind::DOptimal => "D-optimal",
                    Kind::Family(_) => "Block",
                    _ => "Hadamard",
                },
                pair.kind().matrix_order(pair.group().order()),
                AnyMatrix::rows_of(pair).take(shown).collect(),
            ),
            Object::Matrix(matrix) => {
                let rows = object.rows();
                let powers = rows.iter().take(shown).map(|row| row.to_powers()).collect();
                let is_d_optimal = matches!(matrix, AnyMatrix::DOptimal(_));
                (if is_d_optimal { "D-optimal" } else { "Hadamard" }, rows.len(), powers)
            }
        };
        Ok(Self { pair: object.as_pair().cloned(), name, order, rows })
    }

    fn size(&self) -> (u32, u32) {
        (MATRIX_SIDE + 2 * MARGIN + self.pair.as_ref().map_or(0, |_| CHARTS_WIDTH), HEIGHT)
    }

    fn svg(&self) -> Made<Vec<u8>> {
        let mut text = String::new();
        self.draw(SVGBackend::with_string(&mut text, self.size()).into_drawing_area())?;
        // Without this, a viewer that scales the picture shows seams between the entries.
        Ok(text.replace("<rect ", "<rect shape-rendering=\"crispEdges\" ").into_bytes())
    }

    fn png(&self) -> Made<Vec<u8>> {
        let (width, height) = self.size();
        let mut pixels = vec![0; (3 * width * height) as usize];
        self.draw(BitMapBackend::with_buffer(&mut pixels, self.size()).into_drawing_area())?;
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, width, height);
        encoder.set_color(png::ColorType::Rgb);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&pixels)?;
        writer.finish()?;
        Ok(bytes)
    }

    fn draw<Backend: DrawingBackend>(&self, page: Area<Backend>) -> Drawn<Backend> {
        page.fill(&WHITE)?;
        let (charts, matrix) = page.split_horizontally(self.size().0 - MATRIX_SIDE - 2 * MARGIN);
        if let Some(pair) = &self.pair {
            let (top, bottom) = charts.split_vertically(HEIGHT / 2);
            draw_psds(&top, pair)?;
            draw_pafs(&bottom, pair)?;
        }
        self.draw_matrix(&matrix)?;
        page.present()
    }

    fn draw_matrix<Backend: DrawingBackend>(&self, area: &Area<Backend>) -> Drawn<Backend> {
        let shown = self.rows.len();
        let is_real =
            self.rows.iter().flat_map(|row| row.exponents()).all(|exponent| exponent % 2 == 0);
        let part = if shown < self.order {
            format!(", first {shown} rows and columns")
        } else {
            String::new()
        };
        let key = if is_real { "-1 dark" } else { "-1 dark, i orange, -i blue" };
        title(
            area,
            MARGIN,
            &[(&format!("{} matrix of order {}{part} ({key})", self.name, self.order), BLACK)],
        )?;
        let cell = MATRIX_SIDE as usize / shown;
        let corner = |column: usize, row: usize| {
            ((MARGIN as usize + column * cell) as i32, (TITLE_HEIGHT as usize + row * cell) as i32)
        };
        for (index, row) in self.rows.iter().enumerate() {
            let mut column = 0;
            for (count, &exponent) in row.exponents()[..shown].iter().dedup_with_count() {
                if exponent != 0 {
                    let corners = [corner(column, index), corner(column + count, index + 1)];
                    area.draw(&Rectangle::new(
                        corners,
                        ENTRY_COLOURS[usize::from(exponent)].filled(),
                    ))?;
                }
                column += count;
            }
        }
        let (left, top) = corner(0, 0);
        area.draw(&Rectangle::new([(left - 1, top - 1), corner(shown, shown)], BLACK))
    }
}

/// A heading whose coloured parts are the legend.
fn title<Backend: DrawingBackend>(
    area: &Area<Backend>,
    left: u32,
    parts: &[(&str, RGBColor)],
) -> Drawn<Backend> {
    let mut left = left as i32;
    for (text, colour) in parts {
        let style = (FONT, 20).into_font().color(colour);
        area.draw_text(text, &style, (left, 14))?;
        left += area.estimate_text_size(text, &style)?.0 as i32 + 10;
    }
    Ok(())
}

const AXIS_WIDTH: u32 = 70;

/// The pixels to the left of the name of the vertical axis.
const LABEL_MARGIN: u32 = 10;

/// Axes for the indices from 1 to `l - 1`.
fn chart<'a, Backend: DrawingBackend>(
    area: &'a Area<Backend>,
    length: usize,
    [index_name, value_name]: [&str; 2],
    [low, high]: [f64; 2],
) -> Drawn<Backend, Chart<'a, Backend>> {
    let mut chart = ChartBuilder::on(area)
        .margin_top(TITLE_HEIGHT)
        .margin_right(MARGIN)
        .margin_left(LABEL_MARGIN)
        .x_label_area_size(50)
        .y_label_area_size(AXIS_WIDTH - LABEL_MARGIN)
        .build_cartesian_2d(0.5..length as f64 - 0.5, low..high)?;
    let whole = |value: &f64| {
        if value.fract() == 0.0 { format!("{}", *value as i64) } else { String::new() }
    };
    chart
        .configure_mesh()
        .disable_mesh()
        .label_style((FONT, 16))
        .x_desc(index_name)
        .y_desc(value_name)
        .x_labels(length.min(10))
        .y_labels(8)
        .x_label_formatter(&whole)
        .y_label_formatter(&whole)
        .draw()?;
    Ok(chart)
}

/// At every character, by one transform along each axis.
fn psd(sequence: &QuaternarySequence, group: &AbelianGroup) -> Vec<f64> {
    let values = sequence.entries().map(|entry| Complex::new(entry.re as f64, entry.im as f64));
    let (mut values, mut stride) = (values.collect_vec(), sequence.len());
    for &factor in group.factors() {
        stride /= factor;
        for first in (0..values.len()).filter(|x| x / stride % factor == 0) {
            let places = (first..).step_by(stride).take(factor);
            let (real, imaginary): (Vec<f64>, Vec<f64>) =
                places.clone().map(|x| (values[x].re, values[x].im)).unzip();
            for (place, (x, y)) in places.zip(dft(&real).into_iter().zip(dft(&imaginary))) {
                values[place] = x + Complex::<f64>::i() * y;
            }
        }
    }
    values.iter().map(Complex::norm_sqr).collect()
}

fn draw_psds<Backend: DrawingBackend>(area: &Area<Backend>, pair: &AnyPair) -> Drawn<Backend> {
    let (group, length) = (pair.group(), pair.group().order());
    let bound = pair.kind().psd_bound(length);
    let [blue, orange] = SEQUENCE_COLOURS;
    let formula = match pair.kind().paf_sum() {
        0 => "2l".to_owned(),
        sum @ ..0 => format!("2l + {}", -sum),
        sum => format!("2l - {sum}"),
    };
    let over = if group.is_residues() { String::new() } else { format!(", over {group}") };
    let total = format!("= {bound} = {formula}, at length l = {length}{over}");
    title(
        area,
        AXIS_WIDTH,
        &[("PSD(a)", blue), ("+", BLACK), ("PSD(b)", orange), (&total, BLACK)],
    )?;
    let mut chart = chart(area, length, ["frequency", "PSD"], [0.0, 1.04 * bound as f64])?;
    let [a, b] = pair.sequences().each_ref().map(|sequence| psd(sequence, group));
    let half_width = if length < 100 { 0.4 } else { 0.5 };
    let bar = |index: usize, low: f64, high: f64, colour: RGBColor| {
        Rectangle::new(
            [(index as f64 - half_width, low), (index as f64 + half_width, high)],
            colour.filled(),
        )
    };
    chart.draw_series(
        (1..length).flat_map(|j| [bar(j, 0.0, a[j], blue), bar(j, a[j], a[j] + b[j], orange)]),
    )?;
    let ceiling = [0.5, length as f64 - 0.5].map(|x| (x, bound as f64));
    chart.draw_series(LineSeries::new(ceiling, BLACK)).map(drop)
}

/// The range of an axis that shows some PAFs and their constant sum, with a margin.
fn range_of(pafs: impl Iterator<Item = f64>, sum: f64) -> [f64; 2] {
    let (least, most) = pafs.fold((sum, sum), |(least, most), paf| (least.min(paf), most.max(paf)));
    let margin = (0.05 * (most - least)).max(1.0);
    [least - margin, most + margin]
}

fn draw_pafs<Backend: DrawingBackend>(area: &Area<Backend>, pair: &AnyPair) -> Drawn<Backend> {
    let (length, pafs, constant) = (pair.group().order(), pair.pafs(), pair.kind().paf_sum());
    let is_real = pafs.iter().flatten().all(|value| value.im == 0);
    let [blue, orange] = SEQUENCE_COLOURS;
    let total = &format!("= {constant}{}", if is_real { "" } else { " (real parts)" });
    title(area, AXIS_WIDTH, &[("PAF(a)", blue), ("+", BLACK), ("PAF(b)", orange), (total, BLACK)])?;
    let [a, b] = pafs.map(|paf| paf[1..].iter().map(|value| value.re as f64).collect_vec());
    let sum = a.iter().zip(&b).map(|(a, b)| a + b).collect_vec();
    let range = range_of(a.iter().chain(&b).copied(), constant as f64);
    let mut chart = chart(area, length, ["shift", "PAF"], range)?;
    for (values, colour, radius) in [(a, blue, 3), (b, orange, 2), (sum, BLACK, 0)] {
        let points = (1..).map(f64::from).zip(values);
        chart.draw_series(
            LineSeries::new(points, colour.filled()).point_size(if length < 400 {
                radius
            } else {
                0
            }),
        )?;
    }
    // The ticks of the axis may pass over the line of the sum, so it has a label of its own.
    let (x, y) = chart.backend_coord(&(length as f64 - 0.5, constant as f64));
    let (left, top) = area.get_base_pixel();
    area.draw_text(
        &constant.to_string(),
        &(FONT, 16).into_font().color(&BLACK),
        (x - left + 4, y - top - 8),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_axis_of_the_pafs_shows_their_sum_even_if_it_lies_beyond_them() {
        assert_eq!(range_of([9.0, 13.0].into_iter(), 22.0), [8.0, 23.0]);
        assert_eq!(range_of([-21.0, 19.0].into_iter(), -2.0), [-23.0, 21.0]);
        assert_eq!(range_of([].into_iter(), -2.0), [-3.0, -1.0]);
    }
}
