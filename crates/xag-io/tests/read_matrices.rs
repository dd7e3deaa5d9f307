//! Matrices with and without separators and headers.

use xag_io::Matrix;

/// The rows as digits, with spaces between.
fn read(text: &str) -> String {
    let matrix = Matrix::parse(text.as_bytes()).unwrap_or_else(|error| panic!("{error}\n{text}"));
    let digits = |row: &xag_core::BitVector| {
        (0..matrix.columns())
            .map(|column| ['0', '1'][usize::from(row.get(column))])
            .collect()
    };
    matrix
        .rows()
        .iter()
        .map(digits)
        .collect::<Vec<String>>()
        .join(" ")
}

#[test]
fn every_spelling_agrees() {
    let spellings = [
        "110\n001",
        "1 1 0\r\n\r\n0 0 1\r\n",
        "2 3\n1,1,0\n0,0,1",
        "1\n2 3\n1 1 0\n0 0 1",
        "2x3\n1;1;0\n0;0;1",
        "# mix\nx1\tx2\tx3\n1\t1\t0 // first\n0\t0\t1",
        "M = np.array([[1, 1,\n  0], [0, 0, 1]])",
        "[1 1 0]\n[0 0 1]",
        "[1 1 0; 0 0 1]",
        "int m[2][3] = {\n {1, 1, 0},\n {0, 0, 1}\n};",
        "[[1. 1. 0.]\n [0. 0. 1.]]",
        "int M[2][3] = {1,1,0, 0,0,1};",
        "static const int M[2][3] =\n{1, 1,\n 0, 0,\n 0, 1};",
        "const M: [[u8; 3]; 2] = [[1, 1, 0], [0, 0, 1]];",
        "Matrix(GF(2), [[1,1,0],[0,0,1]])",
        "M = matrix(GF(2), 2, 3, [1,1,0,0,0,1])",
        "np.array([1, 1, 0, 0, 0, 1], dtype=np.uint8).reshape(2, 3)",
        "1.000000000000000000e+00 1.000000000000000000e+00 0.000000000000000000e+00\n\
         0.000000000000000000e+00 0.000000000000000000e+00 1.000000000000000000e+00\n",
        "The matrix (from [12], page 3)\n110\n001",
    ];
    for text in spellings {
        assert_eq!(read(text), "110 001", "{text}");
    }
}

#[test]
fn a_header_of_zeros_and_ones_is_told_from_a_row() {
    assert_eq!(read("1 1\n1"), "1");
    assert_eq!(read("1 1\n1 0"), "11 10");
    assert_eq!(read("10 10\n01 01"), "1010 0101");
    assert_eq!(read("1\n0\n1"), "1 0 1");
    let rows = "1000000001\n".repeat(10);
    for header in ["10 10", "10", "1\n10 10"] {
        assert_eq!(read(&format!("{header}\n{rows}")), read(&rows));
    }
}

#[test]
fn a_title_gets_a_note() {
    let matrix = Matrix::parse(b"MixColumns of round 1\n11\n01").unwrap();
    assert_eq!((matrix.rows().len(), matrix.notes().len()), (2, 1));
}

#[test]
fn a_bad_matrix_is_refused_with_its_line() {
    let largest = format!("{}\n", "1".repeat(128)).repeat(128);
    assert_eq!(read(&largest).len(), 129 * 128 - 1);
    let cases = [
        ("110\n\n01\n", 3, "has 2 entries, but line 1 has 3"),
        ("2 3\n11\n01", 2, "the header says 3"),
        ("3 3\n110\n011", 1, "3 rows, but there are 2"),
        ("int m[2][3] = {1,1,0,\n0,1};", 1, "declared 2 by 3"),
        ("int m[3][2] = {{1,1,0},\n{0,1,1}};", 1, "declared 3 by 2"),
        ("np.array([[1,1,0],\n[0,1,1]]).T", 2, "not understood"),
        ("[[1,1,0],\n[0,1,1],", 1, "never closed"),
        ("1.0e+00 0.0e+00\n5.0e-01 0.0e+00", 2, "is not 0 or 1"),
        ("1 x 0\n0 1 1", 1, "`x` is not 0 or 1"),
        ("1 0 1\n0 2 1", 2, "`2` is not 0 or 1"),
        ("2\n2 2\n10\n01\n2 2\n11\n01", 1, "matrices"),
        ("4000000000 4000000000\n1", 2, "the header says"),
        (&format!("{largest}{largest}"), 129, "more than 128"),
        (&"1".repeat(129), 1, "more than 128"),
    ];
    for (text, line, cause) in cases {
        let error = Matrix::parse(text.as_bytes()).unwrap_err();
        assert!(
            error.line() == Some(line) && error.message().contains(cause),
            "{error}"
        );
    }
    assert!(Matrix::parse(b"\n").is_err());
}
