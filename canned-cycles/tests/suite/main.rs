//! Cycles, judged from outside by the ops that they make.
#![cfg(test)]

mod bar;
mod holes;
mod inspection;
mod jobs;
mod milling_paths;
mod milling_properties;
mod patterns;
mod profiles;
mod refusals;
mod replay;
mod roughing_properties;
mod stock;
mod turning_paths;
mod turning_refusals;
