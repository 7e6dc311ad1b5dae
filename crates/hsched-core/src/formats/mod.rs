//! Readers for files of run times and catalogs.
