// A company with a value in every column that an item reads. Assignment 11 is Maya's, and the tests look at it on DAY.

export const DAY = "2026-03-15";

export const DEFINITIONS = `
currency: GBP
legislation: GB
lookups:
  US_STATE: { OR: Oregon, VT: Vermont }
globals:
  RATE:
    type: number
    versions:
      - { value: 0.1, from: 2025-01-01, to: 2025-12-31 }
      - { value: 0.12345678901234567890123, from: 2026-01-01 }
elements:
  Base Pay:
    reporting_name: Basic
    classification: Earnings
    benefit_classification: Cash
    priority: 1000
    closed_for_entry: true
    costable_type: fixed costed
    output_currency: EUR
    qualifying_age: 16
    length_of_service: 3
    qualifying_units: months
    to: 2040-12-31
    inputs:
      Yearly: { unit: money, default: 20000, min: 1000, max: 900000.50 }
      Band: { unit: character, default: B }
      Agreed: { unit: date }
  Shift:
    recurring: false
    multiple_entries: true
    standard_link: true
    inputs:
      Hours: { unit: hours, default: 8 }
      Site: { unit: character }
balances:
  Gross: { dimensions: [ASG_YTD, ASG_PTD, PER_YTD, ASG_LEAVE_YEAR], default_dimension: ASG_YTD }
dimensions:
  ASG_LEAVE_YEAR: { level: assignment, reset: 2020-09-01, every_months: 12 }
payrolls:
  Weekly: { frequency: weekly, start: 2025-12-29, date_paid: -2 }
grade_rates:
  Day Rate:
pay_scale_rates:
  National:
absence_types:
  Sickness:
  Holiday: { balance: decreasing, opening: 25 }
flexfields:
  people: { Shoe Size: { type: number } }
  payrolls: { Bank: }
  assignments: { Desk: }
  grades: { Car: }
  absences: { Certificate: }
  absence_types: { Paid: }
  person_addresses: { Parking: }
  events: { Room: }
  jobs: { Risk: }
  contacts: { Custody: }
  periods_of_service: { Continuous From: { type: date } }
  recruitment_activities: { Agency: }
  position: { Budget: { type: number } }
  applications: { Channel: }
  organization: { Cost Centre: { column: cost_code } }
  grade_kf: { Level: { type: number } }
  job_kf: { Family: }
  pos_kf: { Seat: }
  group_kf: { Union: { column: union_name } }
`;

const address = (tag, region_2) => ({
  ...Object.fromEntries(
    [1, 2, 3].flatMap((n) => ["line", "region", "phone"].map((part) => [`${part}_${n}`, `${tag} ${part} ${n}`])),
  ),
  region_2,
  city: `${tag} city`,
  postal_code: `${tag} code`,
  country: `${tag} country`,
});
const dated = (effective_from, effective_to) => ({ effective_from, effective_to });
const placed = (tag) => ({
  grade: `${tag} grade`,
  job: `${tag} job`,
  position: `${tag} position`,
  organization: `${tag} org`,
  location: `${tag} site`,
  internal_address: `${tag} desk`,
});

const maya = { assignment_id: "11", person_id: "1", payroll: "Monthly" };

export const DATA = {
  people: [
    { person_id: "1", ...dated("2019-05-01", "2023-06-09"), last_name: "Quill" },
    {
      person_id: "1",
      ...dated("2023-06-10"),
      employee_number: "007",
      applicant_number: "A1",
      title: "Ms",
      first_name: "Maya",
      middle_names: "Zoë Ann",
      last_name: "O'Dell",
      known_as: "May",
      previous_last_name: "Quill",
      sex: "Female",
      marital_status: "Married",
      nationality: "Irish",
      national_identifier: "QQ123456C",
      work_phone: "101",
      mail_destination: "Tray 4",
      send_expenses: "Home",
      date_of_birth: "1990-03-16",
      date_verified: "2025-11-30",
      disabled: false,
      hire_date: "2019-05-01",
      termination_date: "2026-06-30",
      last_process_date: "2026-07-31",
      leaving_reason: "Study",
      termination_accepted_by: "3",
      shoe_size: "6.5",
      continuous_from: "2017-02-01",
    },
    {
      person_id: "2",
      ...dated("2010-01-04", "2030-01-01"),
      employee_number: "2",
      first_name: "Sunil",
      last_name: "Rao",
      work_phone: "102",
    },
    {
      person_id: "3",
      employee_number: "3",
      full_name: "Rita of Recruiting",
      work_phone: "103",
      hire_date: "2015-01-01",
    },
    {
      person_id: "4",
      ...dated("2023-06-11", "2050-05-05"),
      employee_number: "4",
      applicant_number: "A4",
      title: "Dr",
      first_name: "Colm",
      middle_names: "P",
      last_name: "Dell",
      known_as: "Col",
      sex: "Male",
      marital_status: "Wed",
      nationality: "Welsh",
      work_phone: "104",
      date_of_birth: "1988-03-15",
      disabled: true,
      hire_date: "2012-01-01",
      termination_date: "2024-01-31",
    },
    { person_id: "5", last_name: "Bare" },
  ],
  assignments: [
    { ...maya, ...dated("2019-05-01", "2025-12-31"), salary: "30000", status: "Old" },
    {
      ...maya,
      ...dated("2026-01-01", "2026-03-20"),
      ...placed("own"),
      assignment_number: "007-1",
      sequence: "1",
      status: "Active",
      employment_category: "Full Time",
      people_group: "Staff",
      spine_point: "17",
      supervisor_id: "2",
      recruiter_id: "3",
      recruitment_activity: "Fair",
      vacancy: "V9",
      hours: "37.5",
      frequency: "Week",
      start_time: "09:00",
      end_time: "17:30",
      probation_period: "6",
      probation_units: "Months",
      salary: "12345678901234567890.123456789",
      salary_basis: "Yearly pay",
      salary_review_period: "Year",
      salary_review_frequency: "2",
      performance_review_period: "Month",
      performance_review_frequency: "4",
      is_primary: true,
      desk: "Window",
    },
    { ...maya, ...dated("2026-03-21", "2026-06-30"), status: "Suspended" },
    { assignment_id: "12", person_id: "1", ...dated("2025-01-01"), payroll: "Weekly", salary_basis: "Yearly pay" },
    { assignment_id: "20", person_id: "2", job: "second job" },
    { assignment_id: "21", person_id: "2", ...placed("sup"), is_primary: true, is_manager: true },
    { assignment_id: "31", person_id: "3", ...placed("rec"), is_primary: true },
    { assignment_id: "32", person_id: "3", type: "Applicant" },
    { assignment_id: "51", person_id: "5" },
  ],
  addresses: [
    { person_id: "1", ...dated("2019-01-01", "2023-06-30"), city: "Before" },
    { person_id: "1", ...dated("2023-07-01", "2027-07-01"), ...address("home", "OR"), parking: "Street" },
    { person_id: "4", ...dated("2023-07-02"), ...address("kin", "kin region 2") },
  ],
  contacts: [
    { person_id: "1", contact_id: "5", relationship: "Friend" },
    { person_id: "1", contact_id: "4", relationship: "Spouse", is_primary: true, custody: "Joint" },
    { person_id: "2", contact_id: "4" },
    { person_id: "2", contact_id: "5" },
  ],
  locations: [{ location: "own site", ...address("work", "VT"), inactive_date: "2031-01-31" }],
  organizations: [{ organization: "own org", ...dated("2001-01-01", "2041-01-01"), cost_code: "C-9" }],
  jobs: [{ job: "own job", ...dated("2002-02-02", "2042-02-02"), risk: "Low", family: "Books" }],
  grades: [{ grade: "own grade", ...dated("2003-03-03"), car: "None", level: "4" }],
  positions: [
    {
      position: "own position",
      ...dated("2004-04-04", "2044-04-04"),
      hours: "160",
      frequency: "Month",
      start_time: "08:00",
      end_time: "16:00",
      probation_period: "3",
      relief: "Deputy",
      successor: "Trainee",
      budget: "50000.01",
      seat: "S1",
    },
  ],
  people_groups: [{ people_group: "Staff", union_name: "Guild" }],
  salary_bases: [
    {
      salary_basis: "Yearly pay",
      basis: "Annual",
      code: "ANN",
      element: "Base Pay",
      input_value: "Yearly",
      grade_rate: "Day Rate",
      rate_basis: "Daily",
    },
  ],
  salary_proposals: [
    { assignment_id: "11", change_date: "2025-01-01", reason: "Earlier" },
    {
      assignment_id: "11",
      change_date: "2026-01-01",
      reason: "Merit",
      change: "1500.25",
      percent: "5",
      approved: true,
      next_date: "2028-01-01",
    },
    { assignment_id: "11", change_date: "2026-03-16", reason: "Later" },
  ],
  performance_reviews: [
    {
      assignment_id: "11",
      review_date: "2026-03-15",
      type: "Annual review",
      rating: "Good",
      location: "Room 2",
      next_date: "2026-07-15",
    },
  ],
  applications: [{ person_id: "1", date_received: "2019-02-11", date_end: "2019-04-30", channel: "Web" }],
  recruitment_activities: [{ recruitment_activity: "Fair", agency: "Finders" }],
  events: [{ assignment_id: "11", event_date: "2026-02-02", room: "Hall" }],
  absences: [
    { assignment_id: "11", absence_type: "Sickness", start_date: "2026-01-05", duration: "0.1" },
    { assignment_id: "11", absence_type: "Holiday", start_date: "2026-01-12", duration: "4.5" },
    { assignment_id: "11", absence_type: "Sickness", start_date: "2026-02-09", duration: "0.2", certificate: "Self" },
    { assignment_id: "11", absence_type: "Holiday", start_date: "2026-04-01", duration: "10" },
  ],
  absence_types: [{ absence_type: "Sickness", paid: "Half" }],
  payrolls: [{ payroll: "Monthly", periods_per_year: "12", bank: "Coastal" }],
  payroll_periods: [
    {
      payroll: "Monthly",
      period_id: "82",
      name: "February",
      number: "11",
      start_date: "2026-02-01",
      end_date: "2026-02-28",
    },
    {
      payroll: "Monthly",
      period_id: "83",
      name: "March",
      number: "12",
      start_date: "2026-03-01",
      end_date: "2026-03-31",
      date_paid: "2026-03-27",
      cut_off_date: "2026-03-18",
      direct_deposit_date: "2026-03-25",
      pay_advice_date: "2026-03-26",
    },
  ],
  payroll_runs: [{ assignment_id: "11", payroll: "Monthly", date_earned: "2026-02-28" }],
  entries: [
    { assignment_id: "11", element: "Base Pay", ...dated("2019-05-01", "2025-12-31"), yearly: "30000" },
    {
      assignment_id: "11",
      element: "Base Pay",
      ...dated("2026-01-01"),
      yearly: "31500.25",
      agreed: "2025-12-12",
      pay_value: "2625",
    },
    { assignment_id: "12", element: "base_pay", yearly: "5200" },
    { assignment_id: "11", element: "Shift", ...dated("2026-02-27"), hours: "100" },
    { assignment_id: "11", element: "Shift", ...dated("2026-03-02"), hours: "0.1", site: "Dock" },
    { assignment_id: "11", element: "Shift", ...dated("2026-03-02"), hours: "0.2" },
    { assignment_id: "11", element: "Shift", ...dated("2026-03-30"), site: "Yard" },
  ],
  balances: [
    { assignment_id: "11", balance: "Gross", dimension: "ASG_YTD", ...dated(undefined, "2026-02-28"), value: "1" },
    { assignment_id: "11", balance: "Gross", dimension: "ASG_YTD", ...dated("2026-03-01"), value: "27750.1" },
    { assignment_id: "11", balance: "Gross", dimension: "ASG_LEAVE_YEAR", value: "15250" },
    { assignment_id: "11", balance: "Gross", dimension: "PER_YTD", value: "27750.1" },
    { assignment_id: "12", balance: "Gross", dimension: "PER_YTD", value: "4900.2" },
  ],
  grade_rates: [
    { grade: "own grade", rate: "Day Rate", ...dated(undefined, "2025-12-31"), value: "100" },
    { grade: "own grade", rate: "Day Rate", ...dated("2026-01-01"), value: "120.5", minimum: "110", maximum: "130" },
  ],
  pay_scale_rates: [{ spine_point: "17", rate: "National", value: "29093" }],
};
