"""Where the dashboard and the phones are served, and to whom."""
