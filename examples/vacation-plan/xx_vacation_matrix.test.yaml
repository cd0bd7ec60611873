version: 1
data: plan.yaml

cases:
  - name: from joining to the next January
    simulate: { from: 2026-06-01, to: 2027-01-31, frequency: monthly }
    expect:
      - { accrued: 1, balance: 1 } # 24 ÷ 12, for 15 of June's 30 days
      - { accrued: 2, balance: 3 }
      - { accrued: 2, taken: 2, balance: 3 }
      - { accrued: 2, balance: 5 }
      - { accrued: 2, balance: 7 }
      - { accrued: 2, capped: 1, balance: 8 } # the ceiling is 24 ÷ 3
      # In the second band the ceiling is 10. Half of 10 − 1.5 is carried over, as that is more than 3.
      - { accrued: 2.5, capped: 0.5, taken: 1.5, carried_over: 4.25, forfeited: 4.25, balance: 4.25 }
      - { accrued: 2.5, balance: 6.75 }

  - name: at half time the band's carryover is more than half the balance
    given:
      items: { PER_ASG_FTE_VALUE: 0.5 }
    simulate: { from: 2026-06-01, to: 2026-12-31 }
    expect:
      # 0.5 + 5 × 1 + 1.25 accrued, and 3.5 taken, leave 3.25.
      2026-12-01: { carried_over: 3, forfeited: 0.25, balance: 3 }
