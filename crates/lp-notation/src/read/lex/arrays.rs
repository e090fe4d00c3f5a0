//! The arrays of NumPy's `.npy` and of Matrix Market. Each row is a line with one list.

use std::cell::RefCell;
use std::io::Cursor;

use lp_core::Complex;
use npyz::{Deserialize, NpyFile, NpyHeader, Order};
use typed_arena::Arena;

use super::lexer::Sink;
use crate::limits::MAX_TOKENS;
use crate::read::base::*;

type Value = Complex<f64>;
/// The value in a row and a column, with its offset in the input.
type Cells<'c> = &'c dyn Fn(usize, usize) -> (u32, Value);

/// Hands over `rows` rows of `width` values, with a blank line after each `height` of them.
fn lines<'a>(sizes: [usize; 3], cells: Cells, arena: &'a Arena<u8>, sink: Sink<'_, 'a>) -> Result {
    let [rows, height, width] = sizes;
    (0..rows).try_for_each(|row| {
        let (offsets, values): (Vec<_>, Vec<_>) = (0..width).map(|at| cells(row, at)).unzip();
        let entries = unscaled(&values)
            .unwrap_or_else(|| values.iter().copied().map(Entry::of_value).collect());
        let gap = if row % height == 0 { Gap::BlankLine } else { Gap::Line };
        let open = Token { span: width as u32 + 2, ..Token::new(Kind::Open, "[", offsets[0], gap) };
        let number = |(at, value, entry): (u32, Value, Entry)| {
            let text = match entry.integer() {
                Some(unit @ -1..=1) => ["-1", "0", "1"][(unit + 1) as usize],
                _ => arena.alloc_str(value.to_string().trim_end_matches("+0i")),
            };
            Token { entry, ..Token::new(Kind::Number, text, at, Gap::Comma) }
        };
        let numbers = itertools::izip!(offsets, values, entries).map(number);
        let close = Token::new(Kind::Close, "]", open.at, Gap::Nothing);
        sink(Line {
            tokens: itertools::chain!([open], numbers, [close]).collect(),
            is_typed: false,
        })
    })
}

/// The entries in each row of a `.npy` file, if the bytes are one. The offset of an entry is its index.
pub(crate) fn npy_width(bytes: &[u8]) -> Option<usize> {
    let width = || Some(*NpyHeader::from_reader(bytes).ok()?.shape().last()? as usize);
    bytes.starts_with(b"\x93NUMPY").then(|| width().unwrap_or(1).max(1))
}

/// The value at each index of a `.npy` file, if its entries have this type.
fn values<'v, Type: Deserialize + 'v>(
    bytes: &'v [u8],
    convert: fn(Type) -> Value,
) -> Option<Box<dyn Fn(usize) -> Value + 'v>> {
    let data = RefCell::new(NpyFile::new(Cursor::new(bytes)).ok()?.data::<Type>().ok()?);
    let read = move |index| data.borrow_mut().read_at(index as u64);
    Some(Box::new(move |index| read(index).map_or(f64::NAN.into(), convert)))
}

/// Reads an array whose last axis runs along the rows. A third axis counts pairs or matrices.
pub(crate) fn npy<'a>(bytes: &[u8], arena: &'a Arena<u8>, sink: Sink<'_, 'a>) -> Result {
    let (fault, mut data) = (|cause| Problem::Npy(cause).anywhere(), bytes);
    let header = NpyHeader::from_reader(&mut data).map_err(|error| fault(error.to_string()))?;
    let (shape, dtype) = (header.shape(), header.dtype());
    let size = |axis| shape.iter().rev().nth(axis).map_or(1, |&size| size as usize);
    let [width, height, count] = [0, 1, 2].map(size);
    let needed = [width, height, count]
        .into_iter()
        .fold(dtype.num_bytes().unwrap_or(0), usize::saturating_mul);
    macro_rules! real {
        ($($type:ty),*) => { None$(.or_else(|| values(bytes, |real: $type| (real as f64).into())))* };
    }
    let value = real!(i8, i16, i32, i64, u8, u16, u32, u64, f32, f64)
        .or_else(|| values(bytes, |bit: bool| f64::from(bit).into()))
        .or_else(|| values(bytes, |real: npyz::half::f16| f64::from(real).into()))
        .or_else(|| values(bytes, |z: Complex<f32>| Value::new(z.re.into(), z.im.into())))
        .or_else(|| values(bytes, |z: Value| z))
        .ok_or_else(|| fault(format!("its type {} is no type of numbers", dtype.descr())))?;
    if shape.len() > 3 || needed == 0 {
        return Err(fault(format!("its shape {shape:?} is not that of rows, pairs or matrices")));
    } else if data.len() != needed {
        return Err(fault(format!("it has {} bytes of entries, and needs {needed}", data.len())));
    }
    let cells = |row: usize, column: usize| {
        let by_columns = (column * height + row % height) * count + row / height;
        let index = row * width + column;
        (index as u32, value(if header.order() == Order::Fortran { by_columns } else { index }))
    };
    lines([count * height, height, width], &cells, arena, sink)
}

/// Reads a sparse matrix, or a dense one, which runs down its columns. A symmetric one gives its lower half.
pub(super) fn matrix_market<'a>(text: &str, arena: &'a Arena<u8>, sink: Sink<'_, 'a>) -> Result {
    let banner = text.lines().next().unwrap_or_default().to_ascii_lowercase();
    let is = |word| banner.contains(word);
    let (is_halved, fault) = (is("symmetric") || is("hermitian"), Problem::MatrixMarket);
    let [is_sparse, is_pattern, is_complex, is_hermitian] =
        ["coordinate", "pattern", "complex", "hermitian"].map(is);
    let offset = |part: &str| (part.as_ptr().addr() - text.as_ptr().addr()) as u32;
    let mut words =
        text.lines().filter(|line| !line.starts_with('%')).flat_map(str::split_whitespace);
    let mut number = || {
        let word = words.next().ok_or(fault("has fewer entries than it announces").anywhere())?;
        let stray = |_| Problem::StrayEntry(excerpt(word)).at(offset(word));
        Ok::<_, Fault>((offset(word), word.parse::<f64>().map_err(stray)?))
    };
    let ((start, height), width) = (number()?, number()?.1 as usize);
    let (height, size) = (height as usize, width.saturating_mul(height as usize));
    if !(1..=MAX_TOKENS).contains(&size) || is_halved && height != width || is("skew") {
        return Err(fault("announces a size or a symmetry that no pair or matrix has").at(start));
    }
    let rows = |column| (if is_halved { column } else { 0 }..height).map(move |row| (row, column));
    let (mut places, mut cells) = ((0..width).flat_map(rows), vec![None; size]);
    for _ in 0..if is_sparse { number()?.1 as usize } else { places.clone().count() } {
        let mut index = || number().map(|(_, index)| (index as usize).wrapping_sub(1));
        let place = if is_sparse { Some((index()?, index()?)) } else { places.next() };
        let (at, re) = if is_pattern { (start, 1.0) } else { number()? };
        let value = Value::new(re, if is_complex { number()?.1 } else { 0.0 });
        let is_free = |&(row, column): &(usize, usize)| {
            row < height && column < width && cells[row * width + column].is_none()
        };
        let misplaced = fault("gives this entry twice, or outside the matrix").at(at);
        let (row, column) = place.filter(is_free).ok_or(misplaced)?;
        if is_halved {
            cells[column * width + row] =
                Some((at, if is_hermitian { value.conj() } else { value }));
        }
        cells[row * width + column] = Some((at, value));
    }
    if let Some(word) = words.next() {
        return Err(fault("has more entries than it announces").at(offset(word)));
    }
    let cell =
        |row: usize, column: usize| cells[row * width + column].unwrap_or((start, Value::ZERO));
    lines([height, height, width], &cell, arena, sink)
}
