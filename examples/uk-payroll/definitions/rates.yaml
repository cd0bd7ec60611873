# A run takes the rates of its pay day, and fails where there are none. For a new tax year, add rows to the tables.
tables:
  Tax Bands:
    description: Each band's yearly upper limit of taxable pay, and its rate in percent
    columns:
      Limit: { type: number }
      Rate: { type: number, validation: CHECK_PERCENTAGE }
    file: tables/tax_bands.csv

  NI Thresholds:
    description: The Class 1 thresholds for each length of period
    columns:
      Weekly: { type: number }
      Two Weekly: { type: number }
      Four Weekly: { type: number }
      Monthly: { type: number }
    file: tables/ni_thresholds.csv

  NI Rates:
    description: The Class 1 rates, in percent
    columns:
      Rate: { type: number, validation: CHECK_PERCENTAGE }
    file: tables/ni_rates.csv

globals:
  EMPLOYER_PENSION_PERCENT: { type: number, value: 3 }
  UNION_FEES_YEARLY_LIMIT: { type: number, value: 150 }
