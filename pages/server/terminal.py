"""The `yure` command's flags, and what it does with the store in place of serving it."""

import argparse
import os
from datetime import datetime
from pathlib import Path

from core.errors import InputError
from core.project.storage.backup import back_up
from core.project.storage.registry import ProjectRegistry
from core.project.storage.store import DATABASE, Store
from pages.server.hosts import CLAIM
from pages.state import session


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="yure",
        description="Start the Yure dashboard, on this machine only unless told otherwise.",
        epilog="Other flags go to Streamlit: --server.port 8600 changes the port, and "
        "--server.address 0.0.0.0 opens Yure to the local network, with a passphrase that it "
        "prints. Set YURE_PASSWORD to choose your own.",
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("--data", type=Path, metavar="FOLDER", help="records and tables for every visitor")
    add("--memory-gb", type=float, metavar="GB", help="limit on all loaded records (default: 8)")
    add("--store-gb", type=float, metavar="GB", help="limit on the store's projects (default: 20)")
    add("--no-password", action="store_true", help="let in anyone who can reach the server")
    add = parser.add_mutually_exclusive_group().add_argument
    where = "where work is kept (default: YURE_STORE, or the user's data folder)"
    add("--store", type=Path, metavar="FOLDER", help=where)
    add("--no-store", action="store_true", help="keep all work in memory only")
    add = parser.add_mutually_exclusive_group().add_argument
    add("--backup", type=Path, metavar="FOLDER", help="copy the store, even while Yure is running")
    add("--projects", action="store_true", help="list the store's projects")
    add("--reclaim", type=int, metavar="NUMBER", help="print a link that makes a project yours")
    return parser


def read_flags() -> list[str]:
    """Put Yure's flags into the environment and return Streamlit's, or do a chore and exit."""
    parser = _parser()
    args, streamlit_flags = parser.parse_known_args()
    if args.data is not None:
        if not args.data.is_dir():
            parser.error(f"--data: {args.data} is not a folder")
        os.environ["YURE_DATA"] = str(args.data.resolve())
    for flag, size_gb in (("memory", args.memory_gb), ("store", args.store_gb)):
        if size_gb is not None:
            if not size_gb > 0:
                parser.error(f"--{flag}-gb must be above zero")
            os.environ[f"YURE_{flag.upper()}_GB"] = str(size_gb)
    if args.store is not None:
        if args.store.exists() and not args.store.is_dir():
            parser.error(f"--store: {args.store} is not a folder")
        os.environ |= {"YURE_STORE": str(args.store.resolve()), "YURE_NO_STORE": ""}
    if args.no_store:
        os.environ["YURE_NO_STORE"] = "1"
    if args.no_password:
        os.environ["YURE_NO_PASSWORD"] = "1"
    if args.backup or args.projects or args.reclaim is not None:
        try:
            _do_chore(args)
        except InputError as error:
            parser.exit(1, f"yure: {error}\n")
        parser.exit()
    return streamlit_flags


def _do_chore(args: argparse.Namespace) -> None:
    folder = session.wanted_folder()
    if folder is None or not (folder / DATABASE).is_file():
        raise InputError(f"There is no store in {folder or 'memory'}. Name one with --store.")
    if args.backup:
        if damaged := back_up(folder, args.backup):
            raise InputError(f"All was copied but {len(damaged)} damaged files of samples.")
        print(f"Copied the store to {args.backup}. Use it with: yure --store {args.backup}")
        return
    registry = ProjectRegistry(Store(folder), str)
    projects = {project.id: project for project in registry.every_project()}
    if args.projects:
        print("Number  Last change       Records  Name")
        for number, project in projects.items():
            changed = datetime.fromtimestamp(project.changed_at)
            count = len(registry.library(number).uploads)
            print(f"{number:6}  {changed:%Y-%m-%d %H:%M}  {count:7}  {project.title}")
    elif args.reclaim in projects:
        token = registry.hand_over(project=args.reclaim)
        print("The first browser to open this within a day becomes the project's owner.")
        print(f"Change the address if Yure has another: http://127.0.0.1:8501/?{CLAIM}={token}")
    else:
        raise InputError(f"There is no project {args.reclaim}. List them with --projects.")
