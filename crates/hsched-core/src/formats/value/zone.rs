//! The standard time of the zones in which most clusters stand.

/// Hours east of Greenwich, with the last parts of the zones' names.
const ZONES: [(f64, &str); 17] = [
    (-10.0, "Hawaii Honolulu"),
    (-9.0, "Alaska Anchorage"),
    (-8.0, "Pacific Los_Angeles Vancouver PST8PDT"),
    (-7.0, "Mountain Denver Arizona Phoenix Boise Edmonton MST7MDT"),
    (-6.0, "Central Chicago Winnipeg Mexico_City CST6CDT"),
    (-5.0, "Eastern New_York Detroit Toronto Montreal EST5EDT"),
    (-4.0, "Atlantic Halifax Santiago"),
    (-3.0, "Sao_Paulo Buenos_Aires"),
    (0.0, "UTC GMT London Dublin Lisbon Reykjavik"),
    (
        1.0,
        "CET Amsterdam Belgrade Berlin Bratislava Brussels Budapest Copenhagen Ljubljana Luxembourg Madrid Oslo Paris Prague Rome Stockholm Vienna Warsaw Zagreb Zurich",
    ),
    (
        2.0,
        "EET Athens Bucharest Cairo Helsinki Israel Jerusalem Johannesburg Kiev Kyiv Riga Sofia Tallinn Vilnius",
    ),
    (3.0, "Moscow Istanbul Riyadh"),
    (5.5, "Kolkata Calcutta"),
    (8.0, "Shanghai Hong_Kong Singapore Taipei Perth"),
    (9.0, "Japan Tokyo Seoul"),
    (10.0, "Brisbane Canberra Melbourne Sydney"),
    (12.0, "Auckland"),
];

/// Seconds east of Greenwich, for a name such as `US/Pacific`.
pub(in crate::formats) fn offset(name: &str) -> Option<f64> {
    let place = name.rsplit('/').next()?;
    let is_it = |places: &str| places.split(' ').any(|known| known.eq_ignore_ascii_case(place));
    ZONES.iter().find(|(_, places)| is_it(places)).map(|(hours, _)| 3600.0 * hours)
}
