//! The machine and the stepper that run Seam programs.
