# May 2026 has 21 weekdays, and two of them are holidays.
version: 1
data: data.yaml

cases:
  - name: starts on 18 May
    expect: { paid_days: 9, period_days: 19, prorated_amount: 1989.47 } # 4,200 × 9/19 = 1,989.4736…

  - name: the whole month
    given: { prorate_start: 2026-05-01 }
    expect: { paid_days: 19, prorated_amount: 4200 }

  - name: a period with no working day pays nothing
    given:
      formulas:
        XX_WORKING_DAYS: { working_days: 0 }
    expect: { prorated_amount: 0 }
