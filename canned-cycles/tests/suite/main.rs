//! Cycles, judged from outside by the ops that they make.

mod holes;
