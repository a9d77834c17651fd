# Fetches the guides in force once a week, and opens a pull request if a model changed.
# Copy it to .github/workflows/, and allow Actions to create pull requests in the repository's
# settings. A pull request that is opened with the default token starts no other workflow.
name: Sync guides

on:
  schedule:
    - cron: "17 5 * * 1"
  workflow_dispatch:
    inputs:
      date:
        description: Take the versions in force on this day (YYYY-MM-DD) and not today's
      allow-breaking:
        description: Go on where a shipped name or type would break
        type: boolean

permissions:
  contents: write
  pull-requests: write

concurrency: sync-guides

jobs:
  sync:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: python scripts/environment.py

      - name: Keep the downloads between runs
        uses: actions/cache@v4
        with:
          path: downloads
          key: guides-${{ github.run_id }}
          restore-keys: guides-

      # A guide that fails must not hold back the others, so its failure is raised at the end.
      - name: Sync
        id: sync
        continue-on-error: true
        shell: bash
        env:
          DAY: ${{ inputs.date }}
          BREAK: ${{ inputs.allow-breaking && 'yes' || '' }}
        run: |
          cp -r extracted "$RUNNER_TEMP/before"
          .venv/bin/miggen sync ${DAY:+--date "$DAY"} ${BREAK:+--allow-breaking} 2>&1 \
            | tee "$RUNNER_TEMP/sync.log"

      - name: Open or update the pull request
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          [ -n "$(git status --porcelain extracted generated)" ] || exit 0
          .venv/bin/python scripts/versions.py
          .venv/bin/miggen diff "$RUNNER_TEMP/before" extracted --format markdown \
            > "$RUNNER_TEMP/diff.md"
          cat "$RUNNER_TEMP/diff.md" >> "$GITHUB_STEP_SUMMARY"
          # GitHub takes 65,536 characters; the run's summary has the whole diff.
          head -c 60000 "$RUNNER_TEMP/diff.md" > "$RUNNER_TEMP/body.md"
          git switch -c sync-guides
          git add extracted generated docs/reference/versions.md
          git -c user.name='github-actions[bot]' \
            -c user.email='github-actions[bot]@users.noreply.github.com' \
            commit -m "Update the bindings to the guides in force"
          git push --force origin sync-guides
          if [ -z "$(gh pr list --head sync-guides --json number --jq '.[].number')" ]; then
            gh pr create --head sync-guides --title "Update the bindings to the guides in force" \
              --body-file "$RUNNER_TEMP/body.md"
          else
            gh pr edit sync-guides --body-file "$RUNNER_TEMP/body.md"
          fi

      - name: Fail if a guide failed
        if: steps.sync.outcome == 'failure'
        run: |
          cat "$RUNNER_TEMP/sync.log"
          exit 1
