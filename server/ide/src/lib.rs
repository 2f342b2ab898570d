//! Editor features for Seam, as functions of a snapshot.
