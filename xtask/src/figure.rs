//! Scatter plots for the generated pages, as SVG.

use std::ops::RangeInclusive;

use anyhow::anyhow;
use itertools::Itertools;
use plotters::prelude::*;

const SIZE: (u32, u32) = (820, 560);
const FONT: &str = "sans-serif";

/// In pixels: of a dot, and about that of a label's letter.
const RADIUS: i32 = 4;
const LETTER: (i32, i32) = (7, 10);

/// How often each label is placed.
const ROUNDS: usize = 3;

/// Distinct for colour-blind readers too.
const COLOURS: [RGBColor; 4] =
    [RGBColor(0, 114, 178), RGBColor(230, 159, 0), RGBColor(0, 158, 115), RGBColor(204, 121, 167)];

pub(crate) struct Axis {
    pub(crate) title: &'static str,
    pub(crate) range: RangeInclusive<i32>,
    /// Whether the range holds exponents of 10.
    pub(crate) is_logarithmic: bool,
}

/// Points of one colour. Those outside the axes are left out.
pub(crate) struct Group {
    pub(crate) name: String,
    /// Each with its label, which may be empty.
    pub(crate) points: Vec<([f64; 2], String)>,
}

impl Axis {
    fn span(&self) -> std::ops::Range<f64> {
        f64::from(*self.range.start())..f64::from(*self.range.end())
    }

    fn place(&self, value: f64) -> Option<f64> {
        let place = if self.is_logarithmic { value.log10() } else { value };
        self.span().contains(&place).then_some(place)
    }

    fn label(&self, place: f64) -> String {
        match self.is_logarithmic {
            _ if place.fract() != 0.0 => String::new(),
            true if (-2.0..=3.0).contains(&place) => format!("{}", 10f64.powi(place as i32)),
            true => format!("1e{place}"),
            false => format!("{place}"),
        }
    }
}

pub(crate) fn scatter([x, y]: [Axis; 2], groups: &[Group]) -> anyhow::Result<String> {
    // The font is built in, so the layout is the same on every machine.
    plotters::style::register_font(FONT, FontStyle::Normal, dejavu::sans::regular())
        .map_err(|_| anyhow!("the built-in font cannot be read"))?;
    let mut svg = String::new();
    {
        let page = SVGBackend::with_string(&mut svg, SIZE).into_drawing_area();
        page.fill(&WHITE)?;
        let mut chart = ChartBuilder::on(&page)
            .margin(20)
            .x_label_area_size(45)
            .y_label_area_size(65)
            .build_cartesian_2d(x.span(), y.span())?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.08))
            .label_style((FONT, 16))
            .x_labels(15)
            .x_desc(x.title)
            .y_desc(y.title)
            .x_label_formatter(&|&place| x.label(place))
            .y_label_formatter(&|&place| y.label(place))
            .draw()?;
        let mut dots = Vec::new();
        for (group, colour) in groups.iter().zip(COLOURS.into_iter().cycle()) {
            let points = group.points.iter();
            let points =
                points.filter_map(|([a, b], label)| Some(((x.place(*a)?, y.place(*b)?), label)));
            chart
                .draw_series(
                    points.clone().map(|(at, _)| Circle::new(at, RADIUS, colour.filled())),
                )?
                .label(&group.name)
                .legend(move |(left, top)| Circle::new((left + 10, top), RADIUS, colour.filled()));
            dots.extend(points.map(|(at, label)| (chart.backend_coord(&at), label.as_str())));
        }
        for (corner, label) in labels(&dots) {
            page.draw(&Text::new(label, corner, (FONT, 13)))?;
        }
        chart
            .configure_series_labels()
            .position(SeriesLabelPosition::UpperLeft)
            .background_style(WHITE)
            .border_style(BLACK.mix(0.3))
            .label_font((FONT, 16))
            .draw()?;
        page.present()?;
    }
    Ok(svg)
}

/// The upper left corner of each label: beside its dot or at one of its corners, wherever it covers least.
fn labels<'a>(dots: &[((i32, i32), &'a str)]) -> Vec<((i32, i32), &'a str)> {
    let square = |&((x, y), _): &_| [x - RADIUS, y - RADIUS, x + RADIUS, y + RADIUS];
    let named = dots.iter().filter(|(_, label)| !label.is_empty()).unique().collect_vec();
    // The boxes of the labels, which are empty until they are placed, and then those of the dots.
    let mut taken: Vec<[i32; 4]> =
        named.iter().map(|_| [0; 4]).chain(dots.iter().map(square)).collect();
    // In the later rounds a label makes room for those that were placed after it.
    for (index, &&((x, y), label)) in (0..ROUNDS).flat_map(|_| named.iter().enumerate()) {
        let (width, height, gap) = (LETTER.0 * label.len() as i32, LETTER.1, RADIUS + 3);
        let (middle, level) = (x - width / 2, y - height / 2);
        let corners = [
            (x + gap, level),
            (x - gap - width, level),
            (middle, y - gap - height),
            (middle, y + gap),
            (x + RADIUS, y - gap - height),
            (x + RADIUS, y + gap),
            (x - RADIUS - width, y - gap - height),
            (x - RADIUS - width, y + gap),
        ];
        let boxes = corners.map(|(left, top)| [left, top, left + width, top + height]);
        taken[index] = [0; 4];
        let covered = |a: &[i32; 4]| -> i32 {
            let shared = |b: &[i32; 4], axis: usize| {
                (a[axis + 2].min(b[axis + 2]) - a[axis].max(b[axis])).max(0)
            };
            taken.iter().map(|b| shared(b, 0) * shared(b, 1)).sum()
        };
        taken[index] = boxes.into_iter().min_by_key(covered).expect("eight places");
    }
    named.iter().zip(taken).map(|(dot, [left, top, ..])| ((left, top), dot.1)).collect()
}
