# Run these with: fastformula test
version: 1
given: { date: 2026-01-31 }

cases:
  - name: eleven years of service
    assignment: 101
    expect: { amount: 3750, award: 600 } # 7.5% of 42,000, and the top award

  - name: the share of salary is rounded to the penny
    assignment: 102
    expect: { amount: 2062.54, award: 0 } # 7.5% of 27,500.50 is 2,062.5375

  - name: the 2025 version has a lower rate and no award
    assignment: 101
    given: { date: 2025-06-30 }
    expect: { amount: 2000 }

  - name: someone who is not in the data
    given:
      items: { ASG_SALARY: 10000 }
      functions: { YEARS_OF_SERVICE: 5 }
    expect: { amount: 1000, award: 250 }
