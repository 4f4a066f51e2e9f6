"""Process sheets in; workbooks, reports and project files out."""
