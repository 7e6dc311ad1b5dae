<testsuites name="pytest tests"><testsuite name="pytest" tests="1" time="10" timestamp="2026-01-03T10:00:00"><testcase classname="tests.test_01" name="test_it" time="10"/></testsuite></testsuites>
