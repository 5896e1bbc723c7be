"""`peclinic user`."""

import sys
from argparse import Namespace
from dataclasses import replace

from peclinic.clinic.accounts import passwords, users
from peclinic.clinic.accounts.access import Role
from peclinic.clinic.storage.database import Clinic, opened
from peclinic.web.server.settings import settings


def _give_password(clinic: Clinic, login: str, password: str | None) -> None:
    user = users.find_user(clinic, login)
    if password is None:
        print(f"With this link, once, {user.login} chooses a password:")
        print(settings().password_link(passwords.invite(clinic, user)))
    else:
        passwords.set_password(clinic, user, password)


def run(arguments: Namespace) -> int:
    password = None
    if getattr(arguments, "password_stdin", False):
        password = sys.stdin.readline().rstrip("\r\n")
        passwords.check_length(password)
    with opened(arguments.data_dir) as clinic:
        if arguments.action == "list":
            for user in users.list_users(clinic):
                print(user.login, user.name, user.role, user.standing, sep="\t")
        elif arguments.action == "set":
            user = users.find_user(clinic, arguments.login)
            disabled = user.disabled if arguments.disabled is None else arguments.disabled
            name, role = arguments.name or user.name, Role(arguments.role or user.role)
            users.change_user(clinic, replace(user, name=name, role=role, disabled=disabled))
        else:
            if arguments.action == "add":
                name = arguments.name or arguments.login
                users.add_user(clinic, users.User(arguments.login, name, Role(arguments.role)))
            _give_password(clinic, arguments.login, password)
    return 0
