//! What every dialect is put through: its cases, and its page.

mod cases;
pub mod check;
mod drives;
pub mod notation;
mod pages;
