//! Lossless syntax trees and the formatter for Seam.
