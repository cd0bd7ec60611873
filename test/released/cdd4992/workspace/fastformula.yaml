# Try: fastformula run bonus --assignment 101 --date 2026-01-31
format: 1
name: Harbour Books
currency: GBP
