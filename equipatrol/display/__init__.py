"""Words, colours, charts and maps, with no Streamlit."""
