//! Structure is found from the table alone, behind random affine maps.

mod algebra;
mod boxes;
mod modes;
mod tables;
