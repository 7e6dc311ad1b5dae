//! What jobs need, and what the machines of a price list have.

use hsched_core::formats::read_prices;

use crate::*;

/// Each job's slots, GiB, GPUs and nodes.
#[track_caller]
fn needs(file: impl AsRef<[u8]>) -> Vec<(usize, f64, usize, usize)> {
    let all = read(file, "").jobs.into_iter().map(|job| job.needs);
    all.map(|needs| (needs.slots(), needs.memory(), needs.gpus(), needs.nodes())).collect()
}

fn sacct(headings: &str, fields: &str) -> String {
    format!("JobID|Elapsed|State|{headings}\n1|01:00:00|COMPLETED|{fields}\n")
}

fn swf(processors: i32, used: i64, requested: i64) -> String {
    format!("1 0 5 60 {processors} -1 {used} 2 300 {requested} 1 1 1 -1 1 -1 -1 -1\n")
}

#[test]
fn sacct_gives_what_was_allocated_before_what_was_asked_for() {
    let cases = [
        ("ReqCPUS|NCPUS", "1|2", (2, 0.0, 0, 1)),
        ("ReqCPUS|AllocCPUS", "3|0", (3, 0.0, 0, 1)),
        ("AllocCPUS|NNodes", "2K|16", (2048, 0.0, 0, 16)),
        ("NNodes", "4", (4, 0.0, 0, 4)),
        ("AllocCPUS|ReqMem|AllocTRES", "1|1G|billing=9,cpu=4,mem=1.50G,node=2", (4, 1.5, 0, 2)),
        ("ReqMem|AllocTRES", "2G|cpu=4,node=1", (4, 2.0, 0, 1)),
        ("ReqTRES|AllocCPUS", "cpu=1,mem=1T|2", (2, 1024.0, 0, 1)),
    ];
    for (headings, fields, right) in cases {
        assert_eq!(needs(sacct(headings, fields)), [right], "{headings}");
    }
    let note = "slots from \"AllocCPUS\", memory from \"ReqMem\"";
    assert_noted(sacct("AllocCPUS|ReqCPUS|ReqMem", "2|1|1G"), &[note]);
}

#[test]
fn each_spelling_of_requested_memory_is_a_total() {
    let spellings = [
        ("32G", 32.0),
        ("2048M", 2.0),
        ("2048", 2.0),
        ("8Gc", 48.0),
        ("512Mn", 1.0),
        ("0n", 0.0),
        ("0?", 0.0),
        ("", 0.0),
        ("2147484672Mn", 6.0),
    ];
    for (memory, right) in spellings {
        let log = sacct("NNodes|NCPUS|ReqMem", &format!("2|6|{memory}"));
        assert_eq!(needs(&log), [(6, right, 0, 2)], "{memory}");
        assert_no_warning(log, "");
    }
}

#[test]
fn a_gpu_counts_once() {
    let lists = [
        ("AllocTRES", "gres/gpu:a100=2,gres/gpu=3,gres/gpumem=80G,gres/gpuutil=99", 3),
        ("AllocTRES", "gres/gpu:a100=2,gres/gpu:t4=1", 3),
        ("AllocTRES", "cpu=2,gres/shard=4", 0),
        ("AllocGRES", "gpu:4", 4),
        ("ReqGRES", "gpu:a100:2", 4),
    ];
    for (heading, list, gpus) in lists {
        assert_eq!(needs(sacct(&format!("NNodes|{heading}"), &format!("2|{list}")))[0].2, gpus);
    }
}

#[test]
fn a_list_that_is_cut_off_is_not_read_short() {
    let log = "JobID  Elapsed NCPUS  AllocTRES\n----- -------- ----- ----------\n\
               1     00:01:00   128     cpu=1+\n";
    assert_eq!(needs(log), [(128, 0.0, 0, 1)]);
    assert_warned(log, "", &["line 3", "cut off", "-P"]);
}

#[test]
fn an_swf_job_spans_and_has_memory_for_each_processor() {
    let log = swf(24, 1 << 20, 1 << 19) + &swf(-1, 1 << 20, -1);
    assert_eq!(needs(log), [(24, 12.0, 0, 24), (2, 2.0, 0, 2)]);
}

#[test]
fn memory_that_cannot_be_right_is_left_out_with_a_warning() {
    // In bytes, of which the second would pass for KB.
    let log = (swf(4, 1024, 8 << 30) + &swf(4, 1024, 100 << 20)).repeat(3);
    assert_eq!(needs(&log), [(4, 0.0, 0, 4); 6]);
    assert_warned(log, "", &["line 1", "8589934592", "another unit"]);

    let log = swf(1, -1, 1 << 20).repeat(9) + &swf(1, -1, 1 << 40);
    assert_eq!(needs(&log)[8..], [(1, 1.0, 0, 1), (1, 0.0, 0, 1)]);
    assert_warned(log, "", &["line 10", "1 job"]);
}

#[test]
fn a_workflows_task_needs_what_it_asked_for_or_else_what_it_used() {
    let trace = "task_id\thash\trealtime\t%cpu\t%mem\tpeak_rss\trss\tpeak_vmem\tcpus\tmemory\n\
                 1\ta/1\t1h\t90.0%\t3%\t2 GB\t1 GB\t9 GB\t2\t36 GB\n\
                 2\ta/2\t1h\t1140.0%\t3%\t512 MB\t1 MB\t9 GB\t-\t-\n\
                 3\ta/3\t1000\t20.5\t3\t1073741824\t1\t9\t-\t-\n";
    assert_eq!(needs(trace), [(2, 36.0, 0, 1), (11, 0.5, 0, 1), (1, 1.0, 0, 1)]);
    let repeats = "s\th:m:s\tmax_rss\tmax_vms\tmean_load\tcpu_time\n\
                   2\t0:00:02\t512.00\t9000\t380.5\t7\n4\t0:00:04\t2048.00\t9000\t104\t4\n";
    assert_eq!(needs(repeats), [(4, 2.0, 0, 1)]);
}

#[test]
fn any_table_may_have_needs() {
    let tables = [
        ("slots,memory,gpus,nodes", "4,8 GiB,1,2", (4, 8.0, 1, 2)),
        ("num_cores,max_mem_gb,num_hosts", "16,0.5,2", (16, 0.5, 0, 2)),
        ("vCPUs,Memory (MiB),GPU count", "0.5,512,", (1, 0.5, 0, 1)),
        ("CPU cores,MemoryGiB", "3,2", (3, 2.0, 0, 1)),
        ("nodes,cpus_per_node,mem_per_cpu,gpus/node", "2,4,1G,1", (8, 8.0, 2, 2)),
        ("ntasks,cpus-per-task", "3,2", (6, 0.0, 0, 1)),
        ("node,nodes,cpu,gpu_memory,cpu_time,cpu_id", "7,n1,9.5,4G,8,3", (1, 0.0, 0, 1)),
    ];
    for (headings, cells, right) in tables {
        let table = format!("job,seconds,{headings}\na,60,{cells}\n");
        assert_eq!(needs(&table), [right], "{headings}");
        assert_no_warning(table, "");
    }
    assert_eq!(needs("job;time;ram_gb\na;1;1,5\nb;2;3\nTotal;3;4,5\n").len(), 2);
    assert_eq!(needs("job;time;ram_gb\na;1;1,5\n"), [(1, 1.5, 0, 1)]);
    assert_eq!(read("job,time,cpus,gpus\na,5,1,0\n", "").notes, [""; 0]);
}

#[test]
fn a_doubtful_need_is_a_warning_and_a_wrong_one_an_error() {
    assert_warned("job,time,cpu\na,5,4\n", "", &["\"cpu\"", "number of slots"]);
    assert_warned("job,time,memory\na,5,4096\n", "", &["\"4096\"", "memory_gib"]);
    assert_eq!(needs("job,time,memory\na,5,4096\n"), [(1, 0.0, 0, 1)]);
    for cell in ["-2", "many", "1e9", "nan"] {
        assert_refused(
            format!("job,time,cpus\na,5,4\nb,5,{cell}\n"),
            "",
            &["line 3", cell, "cpus"],
        );
    }
}

#[test]
fn a_column_of_needs_is_no_time_and_no_name() {
    assert_refused("job,cpus\na,4\n", "", &["no column holds times"]);
    assert_refused("job,mem (M)\na,512\n", "", &["no column holds times"]);
    assert_eq!(times("job,cores,mem,length\na,4,512M,7\n", ""), [7.0]);
    assert_eq!(names("memory,sample,time\n4G,a,7\n", ""), ["a"]);
    assert_eq!(needs("job,time,cpus\na,5,4\n")[0].0, 4);
    assert_eq!(read("job,cpus\na,4\n", "--column cpus").jobs[0].needs.slots(), 1);
}

#[track_caller]
fn capacities(list: &str, flags: &str) -> Vec<(Option<f64>, Option<usize>)> {
    let (list, _) = read_prices("file", list.as_bytes(), &options(flags)).unwrap();
    list.types().iter().map(|of_type| (of_type.memory, of_type.gpus)).collect()
}

#[test]
fn a_machine_has_the_memory_and_the_gpus_of_its_row() {
    let lists = [
        ("memory_gib,gpus", "0.5,2", (Some(0.5), Some(2))),
        ("Instance Memory,GPU memory,GPUs", "\"1,952 GiB\",80 GiB,-", (Some(1952.0), Some(0))),
        ("MemoryInMB,AcceleratorName,AcceleratorCount", "512,T4,1.0", (Some(0.5), Some(1))),
        ("RAM,GPU", "8,4 x A100", (Some(8.0), Some(4))),
        ("ram,gpus", "2048,", (Some(2.0), Some(0))),
        ("memory per core,GPU cores", "4,2560", (None, None)),
    ];
    for (headings, cells, right) in lists {
        let list = format!("name,usd_per_hour,{headings}\na,1,{cells}\n");
        assert_eq!(capacities(&list, ""), [right], "{headings}");
    }
    let list = "name,usd_per_hour,memory,usable (GB),cards\na,1,8G,7,1\nb,1,varies,15,\n";
    assert_eq!(capacities(list, ""), [(Some(8.0), None), (None, None)]);
    assert_eq!(capacities(list, "--memory-column none"), [(None, None); 2]);
    let chosen = capacities(list, "--memory-column 4 --gpus-column cards");
    assert_eq!(chosen, [(Some(7.0), Some(1)), (Some(15.0), Some(0))]);
    let error = read_prices("file", list.as_bytes(), &options("--memory-column memory"));
    assert_mentions(&error.unwrap_err().to_string(), &["line 3", "varies"]);
}
