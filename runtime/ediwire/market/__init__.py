"""What the market does with messages: CONTRL, APERAK and meter values."""
