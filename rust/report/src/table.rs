//! A table in a page.

use netcod_input::markup::escape;

use crate::text::columns;

/// Text in rows and columns. Columns of numbers are set to the right.
#[derive(Clone, Debug)]
pub struct Table {
    title: String,
    header: Vec<String>,
    rows: Vec<Vec<String>>,
}

impl Table {
    /// The title may be empty.
    pub fn new(title: impl Into<String>, header: impl IntoIterator<Item = impl ToString>) -> Self {
        Self {
            title: title.into(),
            header: header.into_iter().map(|cell| cell.to_string()).collect(),
            rows: Vec::new(),
        }
    }

    /// Adds a row at the end.
    pub fn row(&mut self, cells: impl IntoIterator<Item = impl ToString>) -> &mut Self {
        self.rows
            .push(cells.into_iter().map(|cell| cell.to_string()).collect());
        self
    }

    /// Without the title. A name cannot steer the terminal.
    pub fn to_terminal(&self) -> String {
        let plain = |cell: &String| cell.replace(char::is_control, " ");
        let rows = [&self.header].into_iter().chain(&self.rows);
        let rows: Vec<Vec<String>> = rows.map(|row| row.iter().map(plain).collect()).collect();
        columns(&rows)
    }

    pub(super) fn to_html(&self) -> String {
        let is_number = |cell: &String| {
            cell.len() < 40
                && cell
                    .chars()
                    .next()
                    .is_none_or(|c| "0123456789+-−–".contains(c))
        };
        let is_numeric = |column: usize| {
            let mut cells = self.rows.iter().filter_map(|row| row.get(column));
            column > 0 && cells.all(is_number)
        };
        let numeric: Vec<bool> = (0..self.header.len()).map(is_numeric).collect();
        let line = |tag: &str, cells: &[String]| {
            let cells = cells.iter().enumerate().map(|(column, cell)| {
                let class = match numeric.get(column) {
                    Some(true) => r#" class="number""#,
                    _ => "",
                };
                format!("<{tag}{class}>{}</{tag}>", escape(cell))
            });
            format!("<tr>{}</tr>\n", cells.collect::<String>())
        };
        let caption = match self.title.as_str() {
            "" => String::new(),
            title => format!("<caption>{}</caption>", escape(title)),
        };
        let rows: String = self.rows.iter().map(|row| line("td", row)).collect();
        format!(
            "<div class=\"table\"><table>{caption}\n<thead>{}</thead>\n<tbody>\n{rows}</tbody></table></div>\n",
            line("th", &self.header)
        )
    }
}
