//! Cycles, judged from outside by the ops that they make.
#![cfg(test)]

mod holes;
mod inspection;
mod jobs;
mod milling_paths;
mod milling_properties;
mod patterns;
mod refusals;
mod replay;
mod stock;
