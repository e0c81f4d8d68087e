//! What every subcommand promises: exit statuses, safe files, ranges and manuals.

use std::path::Path;

use crate::support::Folder;

const COMMANDS: [&str; 5] = ["opt1d", "sopt", "register", "recolor", "gen"];

fn names_in(folder: &Path) -> Vec<String> {
    let mut names: Vec<String> =
        std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn man_pages_and_completions_match_the_flag_definitions() {
    let (folder, root) = (Folder::new(), Path::new(env!("CARGO_MANIFEST_DIR")));
    folder.run("man man").text();
    for (shell, name) in [("bash", "sopt.bash"), ("zsh", "_sopt"), ("fish", "sopt.fish")] {
        folder.run(&format!("completions {shell} -o completions/{name}")).text();
    }
    for kind in ["man", "completions"] {
        assert_eq!(names_in(&root.join(kind)), names_in(&folder.path(kind)));
        for name in names_in(&root.join(kind)) {
            let is_current =
                std::fs::read(root.join(kind).join(&name)).unwrap() == folder.read(&format!("{kind}/{name}"));
            assert!(is_current, "{kind}/{name} is out of date; docs/maintaining.md says how to write it again");
        }
    }
}

#[test]
fn every_help_and_man_page_has_examples_defaults_and_exit_statuses() {
    let folder = Folder::new();
    folder.run("man .").text();
    for command in COMMANDS.into_iter().chain(["gen uniform", "gen mixture", "gen cloud", "gen scene"]) {
        let help = folder.run(&format!("{command} --help")).text();
        assert!(["Examples:", "[default: ", "Exit status:"].iter().all(|part| help.contains(part)), "{help}");
        let page = String::from_utf8(folder.read(&format!("sopt-{}.1", command.replace(' ', "-")))).unwrap();
        assert!(["EXAMPLES", "default: ", "EXIT STATUS"].iter().all(|part| page.contains(part)), "{page}");
    }
}

#[test]
fn every_numeric_flag_refuses_values_outside_its_range_before_reading() {
    let flags = [
        ("opt1d absent", "--lambda --mass --power --threads --seed"),
        ("opt1d absent --lambda-source 1", "--lambda-target"),
        ("opt1d absent --lambda-target 1", "--lambda-source"),
        ("sopt absent", "--slices --shard"),
        ("register absent", "--inliers --iterations"),
        (
            "recolor absent absent",
            "--coverage --lambda --strength --smoothness --samples --slices --lut-size --quality",
        ),
        ("gen", "-n -m --dim"),
        ("gen cloud", "-n -m --clutter --max-angle"),
    ];
    for (command, flag) in flags.iter().flat_map(|(command, flags)| flags.split(' ').map(move |flag| (command, flag))) {
        let is_unbounded = flag.starts_with("--lambda") || flag == "--mass";
        for value in ["-1", "nan", "many", "99999999999999999999"].iter().take(if is_unbounded { 3 } else { 4 }) {
            let message = Folder::new().run(&format!("{command} {flag}={value}")).refusal(2);
            assert!(message.contains(flag) && message.contains("invalid value"), "{message}");
        }
    }
    for flags in ["--slices 0", "--shard 0/2", "--shard 3/2", "--mass 101%", "--mass inf", "-p 0.5", "--threads 0"] {
        assert!(Folder::new().run(&format!("sopt absent {flags}")).refusal(2).contains("expected"));
    }
}

#[test]
fn missing_and_empty_input_is_refused_by_name() {
    let folder = Folder::new();
    assert!(folder.run("opt1d absent.csv --lambda 1").refusal(1).starts_with("sopt: absent.csv: no such file"));
    assert!(folder.run("opt1d --lambda 1").refusal(1).starts_with("sopt: standard input"));
}

#[test]
fn quiet_hides_warnings() {
    let table = "set,x\nsource,NaN\nsource,1\ntarget,2\n";
    let warnings = |flags: &str| Folder::new().pipe(&format!("opt1d --lambda 1 --skip-invalid {flags}"), table).stderr;
    assert!(warnings("").starts_with("sopt: warning: ") && warnings("-q").is_empty());
}

#[test]
fn a_side_file_replaces_neither_an_input_nor_another_result() {
    let folder = Folder::new();
    let table = folder.run("gen --dim 2").bytes();
    folder.write("pair.csv", &table);
    for command in
        ["opt1d pair.csv --columns x --lambda 1 --plot", "register pair.csv --plot", "register pair.csv --report"]
    {
        assert!(folder.run(&format!("{command} ./pair.csv")).refusal(2).contains("is an input"));
        assert!(folder.run(&format!("{command} a.svg -o ./a.svg")).refusal(2).contains("would both be written"));
        assert!(folder.run(&format!("{command} -")).refusal(2).contains("standard output"));
    }
    assert!(folder.run("gen -o new/").refusal(1).contains("name a file in it"));
    assert_eq!(folder.read("pair.csv"), table);
}

#[test]
fn a_file_named_for_another_format_gets_a_warning() {
    let folder = Folder::new();
    folder.write("a.csv", "x,y\n1,2\n").write("turn.txt", "0 -1 0\n1 0 0\n0 0 1\n");
    for (line, want) in [
        ("gen scene --width 16 -o x.jpg", "x.jpg is written as PNG"),
        ("opt1d a.csv a.csv --columns x --lambda 1 --plot x.png", "x.png is written as SVG"),
        ("register --apply turn.txt a.csv -o x.e57", ".e57 is not a format"),
    ] {
        let run = folder.run(line);
        assert!(run.status == 0 && run.stderr.contains(want), "{}", run.stderr);
    }
}

#[test]
fn a_guess_that_may_drop_data_gets_a_warning() {
    let folder = Folder::new();
    let warnings = |files: &str, table: &str| {
        folder.write("b.csv", "1\n").pipe(&format!("opt1d {files} --lambda 1"), table).stderr
    };
    assert!(warnings("", "before,after\n1.5,2.5\n3.5,4.25\n").contains("are taken to label the two sets"));
    assert!(warnings("- b.csv", "1O\n1\n3\n").contains("taken for a heading"));
    assert_eq!(warnings("", "set,x\n0,2.5\n1,4.25\n") + &warnings("- b.csv", "pm10\n1\n3\n"), "");
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::PermissionsExt;

    use super::*;

    #[test]
    fn a_closed_pipe_ends_quietly_with_status_0() {
        for command in ["gen -n 1000000", "completions zsh", "--help"] {
            let run = Folder::new().shell(&format!("{{ sopt {command}; echo $? >&2; }} | true"));
            assert_eq!(run.stderr, "0\n");
        }
    }

    #[test]
    fn a_failed_write_leaves_the_old_file_whole_and_no_litter() {
        for signal in ["trap '' XFSZ", ":"] {
            let folder = Folder::new();
            let message = folder
                .write("out.csv", "old")
                .shell(&format!("{signal}; ulimit -f 16; sopt gen -n 9000 -o out.csv"))
                .refusal(1);
            assert!(message.starts_with("sopt: cannot write out.csv"), "{message}");
            assert_eq!(
                (folder.read("out.csv"), names_in(&folder.path(""))),
                (b"old".to_vec(), vec!["out.csv".to_owned()])
            );
        }
    }

    #[test]
    fn an_interrupted_run_leaves_the_old_file_whole_and_no_litter() {
        for signal in ["INT", "TERM", "HUP"] {
            let folder = Folder::new();
            folder.write("out.csv", "old").write("pair.csv", folder.run("gen -n 3000 --dim 2").bytes());
            let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_sopt"));
            let arguments = "sopt pair.csv --lambda 1 --slices 200000 --print slices --threads 1 -o out.csv".split(' ');
            let mut child = command.args(arguments).current_dir(folder.path("")).spawn().unwrap();
            while names_in(&folder.path("")).len() < 3 && child.try_wait().unwrap().is_none() {
                std::thread::sleep(std::time::Duration::from_millis(2));
            }
            // A test run in the background or under nohup inherits an ignored signal, which TERM then stands in for.
            folder.shell(&format!("kill -{signal} {0}; sleep 0.1; kill -TERM {0}; :", child.id())).text();
            assert_eq!(child.wait().unwrap().code(), None);
            assert_eq!((folder.read("out.csv"), names_in(&folder.path("")).len()), (b"old".to_vec(), 2));
        }
    }

    #[test]
    fn a_new_file_has_ordinary_permissions_and_an_old_one_keeps_its_own() {
        let folder = Folder::new();
        let script = "umask 022; : > old; chmod 600 old; ln -s old link; sopt gen -o new/deep/file && sopt gen -o link";
        folder.shell(script).text();
        let mode = |name| folder.path(name).metadata().unwrap().permissions().mode() & 0o777;
        assert_eq!((mode("new/deep/file"), mode("old")), (0o644, 0o600));
        assert!(folder.path("link").is_symlink() && folder.read("old") == folder.read("new/deep/file"));
    }

    #[test]
    fn devices_and_pipes_are_written_directly() {
        let folder = Folder::new();
        let table = folder.run("gen").text();
        assert_eq!(folder.shell("mkfifo pipe; sopt gen -o pipe & cat pipe").text(), table);
        assert_eq!(
            folder.shell("echo first > log; sopt gen -o /dev/stdout >> log; cat log").text(),
            format!("first\n{table}")
        );
    }

    #[test]
    fn endless_junk_is_refused() {
        for command in ["opt1d --lambda 1", "sopt --combine", "register", "recolor --target scene.png"] {
            let run = Folder::new().shell(&format!("sopt gen scene -o scene.png; sopt {command} < /dev/zero"));
            assert!(run.refusal(1).contains("standard input"));
        }
    }

    /// Runs sopt with one of its streams on a terminal, and returns its status and what the terminal was sent.
    fn on_terminal(folder: &Folder, line: &str, stream: usize, until: &str) -> (Option<i32>, String) {
        use std::io::Read;
        use std::process::Stdio;

        use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};

        let screen = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
        grantpt(&screen).and_then(|()| unlockpt(&screen)).unwrap();
        let name = ptsname(&screen, Vec::new()).unwrap();
        let device =
            rustix::fs::open(name, rustix::fs::OFlags::RDWR | rustix::fs::OFlags::NOCTTY, rustix::fs::Mode::empty())
                .unwrap();
        let [stdin, stdout, stderr] =
            [0, 1, 2].map(|k| if k == stream || k == 2 { device.try_clone().unwrap().into() } else { Stdio::null() });
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_sopt"));
        command.args(line.split(' ')).current_dir(folder.path("")).env("TERM", "xterm");
        let mut child = command.stdin(stdin).stdout(stdout).stderr(stderr).spawn().unwrap();
        drop((command, device));
        let (mut screen, mut shown, mut buffer) = (std::fs::File::from(screen), String::new(), [0; 4096]);
        while let Ok(count @ 1..) = screen.read(&mut buffer) {
            shown += &String::from_utf8_lossy(&buffer[..count]);
            if shown.contains(until) {
                child.kill().unwrap();
            }
        }
        (child.wait().unwrap().code(), shown)
    }

    #[test]
    fn a_terminal_gets_no_binary_output_and_is_never_waited_on() {
        let folder = Folder::new();
        folder.run("gen scene -o scene.png").text();
        for (line, stream, want) in [
            ("gen scene", 1, "not sent to a terminal"),
            ("recolor scene.png scene.png", 1, "not sent to a terminal"),
            ("opt1d --lambda 1", 0, "no input"),
            ("sopt --combine", 0, "no input"),
            ("register", 0, "no input"),
            ("recolor --target scene.png", 0, "no input"),
        ] {
            let (status, shown) = on_terminal(&folder, line, stream, "PNG");
            assert!(status == Some(2) && shown.contains(want), "{line}: {shown}");
        }
    }

    #[test]
    fn long_work_shows_a_bar_on_a_terminal() {
        let folder = Folder::new();
        folder.write("pair.csv", folder.run("gen -n 3000 --dim 2").bytes());
        let (_, shown) = on_terminal(&folder, "sopt pair.csv --lambda 1 --slices 10000000 --threads 1", 2, "slicing");
        assert!(shown.contains("slicing"), "{shown}");
    }
}
