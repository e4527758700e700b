# Reads JUnit XML, names the tests that were skipped or failed, and ends with the totals.
# `status` is the exit status of the run that wrote the files.

function attribute(name) {
  if (!match($0, " " name "=\"[^\"]*\"")) return ""
  return substr($0, RSTART + length(name) + 3, RLENGTH - length(name) - 4)
}

function finish_case() {
  if (outcome == "") return
  count[outcome]++
  if (outcome != "passed") print outcome ": " test (reason == "" ? "" : " (" reason ")")
  outcome = reason = ""
}

BEGIN { RS = "<" }

/^testcase[ \n]/ {
  finish_case()
  suite = attribute("classname")
  test = (suite == "" ? "" : suite ".") attribute("name")
  outcome = attribute("status") == "notrun" ? "skipped" : "passed"
}

/^skipped[ >\/]/ && outcome == "passed" {
  outcome = "skipped"
  reason = attribute("message")
  sub(/^[^&]*&#x0A;/, "", reason)  # GoogleTest puts the file and line first
  gsub(/&#x0A;/, "", reason)
}

/^(failure|error)[ >\/]/ && outcome != "" { outcome = "failed" }

/^\/testsuite>/ { finish_case() }

END {
  if (status != 0 && count["failed"] == 0) {
    print "failed: the build, or a test program outside its test cases"
    count["failed"] = 1
  }
  printf "%d passed, %d failed, %d skipped\n", count["passed"], count["failed"], count["skipped"]
}
