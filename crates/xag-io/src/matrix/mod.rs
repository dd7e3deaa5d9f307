//! Reads a matrix over GF(2) from rows of 0 and 1.

mod rows;

use std::io::Read;

use xag_core::BitVector;

use self::rows::{Row, Rows, Size, is_binary};
use crate::decode::{decode, read_at_most};
use crate::error::{Error, Result, quoted};
use crate::foreign::marked_kind;
use crate::limits::{MAX_MATRIX_SIDE, MAX_TEXT_BYTES};
use crate::read::looks_like_circuit;

/// A linear map: each row is an output, and the leftmost column is input 0.
///
/// ```
/// let matrix = xag_io::Matrix::parse(b"2 3\n1 1 0\n0 1 1\n")?;
/// assert_eq!(matrix.columns(), 3);
/// assert!(matrix.rows()[1].ones().eq([1, 2]));
/// # Ok::<(), xag_io::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Matrix {
    columns: usize,
    rows: Vec<BitVector>,
    notes: Vec<String>,
}

impl Matrix {
    /// Reads up to 128 rows of up to 128 entries, with or without separators or a size header.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let text = decode(bytes)?;
        marked_kind(&text).map_or(Ok(()), Err)?;
        Self::of_text(&text).map_err(|error| match looks_like_circuit(bytes) {
            true => Error::new(
                "this looks like a circuit, not a matrix",
                "give it to `xag optimize`",
            ),
            false => error,
        })
    }

    fn of_text(text: &str) -> Result<Self> {
        let Rows {
            rows: mut all_rows,
            shape,
            is_nested,
            notes,
        } = Rows::of(text)?;
        let (size, rows) = match shape {
            Some(shape) => {
                all_rows = shaped(all_rows, is_nested, shape)?;
                (None, &all_rows[..])
            }
            None => split_header(&all_rows)?,
        };
        let Some(first) = rows.first() else {
            return Err(Error::new(
                "the file holds no matrix",
                "write one row of 0 and 1 a line",
            ));
        };
        let columns = size.map_or(first.width(), |(_, columns)| columns);
        let model = if size.is_some() {
            "the header says".to_owned()
        } else {
            format!("line {} has", first.line)
        };
        let mut vectors = Vec::new();
        for row in rows {
            let fault = |cause: String, mend| Err(Error::new(cause, mend).on_line(row.line));
            if let Some(word) = row.words.iter().find(|word| !is_binary(word)) {
                return fault(
                    format!("{} is not 0 or 1", quoted(word)),
                    "write the matrix over GF(2)",
                );
            }
            if row.width() != columns {
                let cause = format!(
                    "this row has {} entries, but {model} {columns}",
                    row.width()
                );
                return fault(cause, "give every row the same length");
            }
            if columns.max(vectors.len() + 1) > MAX_MATRIX_SIDE {
                let cause = format!("the matrix has more than {MAX_MATRIX_SIDE} rows or columns");
                return fault(cause, "split it into blocks");
            }
            let digits = row.words.iter().flat_map(|word| word.bytes()).enumerate();
            vectors.push(
                digits
                    .filter(|&(_, digit)| digit == b'1')
                    .map(|(column, _)| column)
                    .collect(),
            );
        }
        if let Some((height, _)) = size.filter(|&(height, _)| height != rows.len()) {
            let cause = format!(
                "the header says {height} rows, but there are {}",
                rows.len()
            );
            let error = Error::new(cause, "correct it, unless the file is cut off");
            return Err(error.on_line(all_rows[all_rows.len() - rows.len() - 1].line));
        }
        Ok(Self {
            columns,
            rows: vectors,
            notes,
        })
    }

    /// [`parse`](Self::parse) on the bytes of `source`, of which there may be 4 MiB.
    pub fn read(source: impl Read) -> Result<Self> {
        Self::parse(&read_at_most(source, MAX_TEXT_BYTES)?)
    }

    /// The number of inputs.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// For each output, the inputs that it sums.
    pub fn rows(&self) -> &[BitVector] {
        &self.rows
    }

    /// What the user should be told, such as a title that was passed over.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

/// The rows of the declared shape. A flat list is cut into them, however its lines are broken.
fn shaped(
    rows: Vec<Row>,
    is_nested: bool,
    ((height, columns), line): (Size, usize),
) -> Result<Vec<Row>> {
    if rows.len() == height && rows.iter().all(|row| row.width() == columns) {
        return Ok(rows);
    }
    let entries = rows
        .iter()
        .flat_map(|row| row.words.iter().map(|word| (row.line, word)));
    let entries: Vec<(usize, &String)> = entries.collect();
    if is_nested || Some(entries.len()) != height.checked_mul(columns) || entries.is_empty() {
        let cause = format!(
            "the matrix is declared {height} by {columns}, but has {} entries in {} rows",
            entries.len(),
            rows.len()
        );
        return Err(Error::new(cause, "correct the shape, or write all entries").on_line(line));
    }
    let row = |entries: &[(usize, &String)]| Row {
        line: entries[0].0,
        words: entries.iter().map(|&(_, word)| word.clone()).collect(),
    };
    Ok(entries.chunks(columns).map(row).collect())
}

impl Row {
    fn width(&self) -> usize {
        self.words.iter().map(String::len).sum()
    }

    /// `ROWS COLUMNS`, `ROWSxCOLUMNS`, or one number for a square. As `10 10` could also be a row,
    /// the next row settles it.
    fn size(&self, next: Option<&Row>) -> Option<Size> {
        let numbers = self
            .words
            .iter()
            .flat_map(|word| word.split('x'))
            .filter(|word| !word.is_empty());
        let size = match numbers
            .map(|word| word.parse().ok())
            .collect::<Option<Vec<usize>>>()?[..]
        {
            [side] if self.width() <= 4 => (side, side),
            [rows, columns] => (rows, columns),
            _ => return None,
        };
        let fits_next = next.is_some_and(|next| next.width() == size.1 && size.1 != self.width());
        let could_be_row = self.words.iter().all(|word| is_binary(word));
        (size.1 > 0 && (fits_next || !could_be_row)).then_some(size)
    }
}

/// The size that the header gives, and the rows after it. NIST's files first count their matrices.
fn split_header(rows: &[Row]) -> Result<(Option<Size>, &[Row])> {
    let size_at = |index: usize| rows.get(index)?.size(rows.get(index + 1));
    if let ([first, _, rest @ ..], Some(size)) = (rows, size_at(1))
        && let [count] = &first.words[..]
        && count.len() <= 2
        && rows[1].words.len() > 1
    {
        if count != "1" {
            let cause = format!("the header announces {} matrices", quoted(count));
            return Err(Error::new(cause, "keep one matrix a file").on_line(first.line));
        }
        return Ok((Some(size), rest));
    }
    Ok(size_at(0).map_or((None, rows), |size| (Some(size), &rows[1..])))
}
