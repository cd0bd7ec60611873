version: 1
formula: expenses.ff
dialect: fusion
data: data.yaml
given:
  items: { BOOKING_FEE: 0 }

cases:
  - name: ten nights at 55.50, less a tenth, and the mileage
    expect: { amount: 553.5, label: "Business, claimed on the 02" }
  - name: the grade of the year before pays 40
    given: { date: 2025-12-31, nights: 2 }
    expect: { amount: 134 }
  - name: the nights are required
    given: { nights: null }
    error: UNINITIALIZED_VARIABLE
  - table: claims.csv
    decimal: comma
    date_order: dmy
    columns: { amount: Claimed }
