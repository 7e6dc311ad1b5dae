//! Prices that are placeholders, parts, or for less than a whole machine. All are made up.

use hsched_core::PriceList;
use hsched_core::formats::read_prices;

use crate::*;

/// Each type to choose from as `name price-of-an-hour`, and the warnings.
fn choice(list: &str, flags: &str, named: &[&str]) -> Result<(String, String), String> {
    let mut options = options(flags);
    options.offers.asked_for = Some(named.iter().map(|&name| name.into()).collect());
    let read = PriceList::read("file", list.as_bytes(), &options);
    let (list, (_, warnings)) = read.map_err(|error| error.to_string())?;
    let types = list.types().iter().map(|one| format!("{} {:.2}", one.name, 3600.0 * one.rate));
    Ok((types.collect::<Vec<_>>().join(", "), warnings.concat()))
}

#[track_caller]
fn assert_choice(list: &str, flags: &str, types: &str, warned: &[&str]) {
    let (found, warnings) = choice(list, flags, &[]).unwrap();
    assert_eq!((&*found, warnings.is_empty()), (types, warned.is_empty()), "{warnings}");
    assert_mentions(&warnings, warned);
}

#[test]
fn a_price_of_zero_among_others_stands_for_none() {
    let list = "name,price/h\na,1\nhuge,0.00\n";
    assert_choice(list, "", "a 1.00", &["\"huge\"", "count"]);
    assert_eq!(choice(list, "", &["huge"]).unwrap().0, "a 1.00, huge 0.00");
    assert_choice("name,price/h,count\na,1,\nown,0,4\n", "", "a 1.00, own 0.00", &[]);
    assert_choice("name,price/h\nown,0\n", "", "own 0.00", &[]);

    let list = "name,status,price/h\na,allocated,0\na,used,1\na,other,2\n";
    assert_mentions(&choice(list, "", &[]).unwrap_err(), &["--where 'status=used'"]);
    assert_choice(list, "--where status!=other", "a 1.00", &[]);
    assert_mentions(&choice(list, "--where status=allocated", &[]).unwrap_err(), &["price of 0"]);
}

#[test]
fn a_token_or_a_negative_price_is_not_believed() {
    let list = |price: &str| format!("name,vcpus,price/h\na,2,1\nb,4,2\nc,64,{price}\n");
    assert_choice(&list("0.01"), "", "a 1.00, b 2.00, c 0.01", &["\"c\"", "placeholder"]);
    assert_choice(&list("1"), "", "a 1.00, b 2.00, c 1.00", &[]);
    assert_mentions(
        &choice(&list("-1"), "", &[]).unwrap_err(),
        &["line 4", "price -1 is negative"],
    );
}

#[test]
fn a_reservation_is_priced_over_its_term() {
    let list = "reservationTerm,retailPrice,unitOfMeasure,type,armSkuName\n\
                ,0.9,1 Hour,Consumption,a\n1 Year,4380,1 Hour,Reservation,a\n3 Years,7884,1 Hour,Reservation,a\n";
    assert_choice(list, "--where type=Consumption", "a 0.90", &[]);
    assert_choice(list, "--where reservationTerm=1*", "a 0.50", &["reservation", "higher"]);
    assert_choice(list, "--where reservationTerm=3*", "a 0.30", &["reservation"]);
    let bare = "retailPrice,unitOfMeasure,type,armSkuName\n4380,1 Hour,Reservation,a\n";
    assert_mentions(&choice(bare, "", &[]).unwrap_err(), &["line 2", "whole term"]);
}

#[test]
fn an_upfront_fee_is_part_of_its_own_offers_price() {
    let list = "RateCode,Unit,PricePerUnit,LeaseContractLength,PurchaseOption,Instance Type\n\
                1,Quantity,7884,3yr,All Upfront,a\n2,Hrs,0,3yr,All Upfront,a\n\
                3,Hrs,0.25,1yr,Partial Upfront,a\n4,Quantity,1752,1yr,Partial Upfront,a\n\
                5,Hrs,0.6,1yr,No Upfront,a\n";
    assert_choice(list, "--where PurchaseOption=All*", "a 0.30", &["upfront"]);
    assert_choice(list, "--where PurchaseOption=Part* --where Unit=Hrs", "a 0.45", &["upfront"]);
    assert_choice(list, "--where PurchaseOption=No*", "a 0.60", &[]);
    let without_fee = list.replace("4,Quantity,1752,1yr", "4,Quantity,1752,3yr");
    assert_choice(&without_fee, "--where RateCode=3", "a 0.25", &["fee is left out"]);
    let flags = "--price-column hourly";
    assert_choice("name,hourly,setup time,3yr upfront\na,0.1,90,876\n", flags, "a 0.10", &[]);
    assert_choice(
        "name,hourly,upfront,term\na,0.1,$876,12 months\n",
        flags,
        "a 0.20",
        &["upfront"],
    );
    assert_choice("name,hourly,upfront\na,0.1,876\n", flags, "a 0.10", &["fee is left out"]);
}

#[test]
fn burstable_types_are_chosen_only_on_request() {
    let list = |name: &str| format!("name,vcpus,price/h\nsteady,2,1\n{name},2,0.1\n");
    for name in ["t3a.nano", "ml.t3.medium", "t2.2xlarge", "e2-medium", "Standard_B2ms", "B2ats v2"]
    {
        assert_choice(&list(name), "", "steady 1.00", &[]);
        assert_choice(&list(name), "--where vcpus=2", "steady 1.00", &[]);
        let both = format!("steady 1.00, {name} 0.10");
        assert_choice(&list(name), &format!("--where name=steady|{name}"), &both, &["longer"]);
        assert_eq!(choice(&list(name), "", &[name]).unwrap().0, both);
        assert_eq!(
            read_prices("file", list(name).as_bytes(), &options("")).unwrap().0.types().len(),
            2
        );
    }
    for name in
        ["t2d-standard-2", "e2-standard-2", "trn1.2xlarge", "b2", "b2-15", "Standard_D2s_v5"]
    {
        assert_choice(&list(name), "", &format!("steady 1.00, {name} 0.10"), &[]);
    }
    assert_choice("name,isSharedCpu,price/h\na,false,1\nb,true,0.1\n", "", "a 1.00", &[]);
    assert_choice("name,vcpus,price/h\na,2 vCPUs for a 2h burst,1\n", "", "a 1.00", &["burstable"]);
}

#[test]
fn a_spot_price_gets_a_warning() {
    let list = "name,price/h,hourSpot,Spot supported\na,1,0.3,true\n";
    assert_choice(list, "--price-column price/h", "a 1.00", &[]);
    assert_choice(list, "--price-column hourSpot", "a 0.30", &["interrupted", "later"]);
    let list = "name,meter,price/h\na,D2,1\na,D2 Low Priority,0.2\n";
    assert_choice(list, "--where meter=D2", "a 1.00", &[]);
    assert_choice(list, "--where meter!=D2", "a 0.20", &["interrupted"]);
}

#[test]
fn a_rule_under_a_printed_header_is_no_row() {
    let list = "Name   Kind         Price (€/h)\n----   ----------   -----------\nbox    Own (x86)           0.10\n";
    assert_choice(list, "", "box 0.10", &[]);
}
