//! A program's text as a person reads it: by line number, in whatever encoding it was saved.

mod excerpts;
mod legible;
mod listing;

pub use excerpts::Excerpts;
pub use legible::{Line, decimal, printable, shortened};
pub use listing::Listing;
