//! From the tables of a Markdown or HTML document to a draft pack.
