elements:
  Overtime:
    classification: Earnings
    recurring: false
    multiple_entries: true
    inputs:
      Hours: { unit: hours, min: 0 }

payrolls:
  Monthly: { frequency: monthly, start: 2025-01-01 }

grade_rates:
  Overtime Rate:

flexfields:
  assignments:
    Region: { description: The sales region's code }
