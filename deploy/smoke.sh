#!/bin/sh
# Runs one job through a deployment's public address, and checks that its private paths stay private.
#   API_KEY=... deploy/smoke.sh https://tallyline.example.com
set -eu

url=${1:?usage: deploy/smoke.sh URL}

fail() {
  echo "smoke test failed: $1" >&2
  exit 1
}

call() {
  curl --silent --show-error --max-time 90 ${API_KEY:+--header "Authorization: Bearer $API_KEY"} "$@"
}

accepted=$(printf 'Department,Sales\nToys,0.1\nBooks,7\nToys,0.2\n' |
  call --header 'Content-Type: text/csv' --data-binary @- "$url/api/upload?title=Smoke+test")
id=$(echo "$accepted" | sed -n 's/.*"jobId":"\([^"]*\)".*/\1/p')
[ -n "$id" ] || fail "the upload was refused: $accepted"

events=$(call "$url/api/status/$id") || fail "job $id did not end. Is a processor running?"
echo "$events" | grep -q '"status":"completed"' || fail "job $id did not complete: $events"

result=$(call --location "$url/api/download/$id") || fail 'the download did not open. Check S3_PUBLIC_ENDPOINT.'
echo "$result" | tr -d '\r' | grep -qx 'Toys,0\.3' || fail "the download is wrong: $result"

call --request DELETE "$url/api/analysis/$id" | grep -q '"success":true' || fail "job $id was not deleted"

for path in /metrics /admin/queues; do
  status=$(call --output /dev/null --write-out '%{http_code}' "$url$path")
  [ "$status" = 404 ] || fail "$path answers $status to the public"
done

echo "$url works"
