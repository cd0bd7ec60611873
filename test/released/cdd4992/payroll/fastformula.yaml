format: 1
payrolls:
  Monthly: { frequency: monthly, start: 2026-01-01 }
elements:
  Pay: { priority: 1 }
  Bonus: { priority: 2, recurring: false }
balances:
  Net: { dimensions: [ASG_RUN, ASG_YTD], add: [{ element: Pay }, { element: Bonus }] }
payment_files:
  Bank:
    balance: Net
    payment: { formula: PAYMENT, fields: [{ name: payment_amount, width: 7, decimals: 2 }] }
