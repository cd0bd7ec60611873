/** Each flexfield, with the table whose columns hold its segments. Its items are its name in upper case, then a segment's. */
export const FLEXFIELDS = {
  people: "people",
  payrolls: "payrolls",
  assignments: "assignments",
  grades: "grades",
  absences: "absences",
  absence_types: "absence_types",
  person_addresses: "addresses",
  events: "events",
  jobs: "jobs",
  contacts: "contacts",
  periods_of_service: "people",
  recruitment_activities: "recruitment_activities",
  position: "positions",
  applications: "applications",
  organization: "organizations",
  grade_kf: "grades",
  job_kf: "jobs",
  pos_kf: "positions",
  group_kf: "people_groups",
} as const;

export type FlexfieldName = keyof typeof FLEXFIELDS;
