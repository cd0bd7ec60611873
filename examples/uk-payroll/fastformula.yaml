# Try: fastformula payroll --period 2023-04 --output runs/2023-04
#
# An example for the tax years 2022-23 (income tax only) and 2023-24. It files nothing with HMRC.
format: 1
name: Harbour Books
legislation: GB
currency: GBP
dialect: r12
data:
  decimal: point
  date_order: dmy

payrolls:
  Monthly: { frequency: monthly, start: 2022-04-01 }
  Weekly:
    description: Monday to Sunday, paid on the Friday after
    frequency: weekly
    start: 2022-03-28
    date_paid: 5

# Any other status is an error.
assignment_statuses:
  Active:
  Unpaid Leave:
  Terminated: { ends_pay: true }
