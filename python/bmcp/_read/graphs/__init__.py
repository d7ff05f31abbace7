"""Files that hold a graph whose nodes and edges have attributes."""
